import { sveltekit } from "@sveltejs/kit/vite";
import typefold from "typefold/vite";

export default { plugins: [sveltekit(), typefold()] };
