import mdx from "@astrojs/mdx";
import typefold from "typefold/astro";

export default { integrations: [mdx(), typefold()], devToolbar: { enabled: false } };
