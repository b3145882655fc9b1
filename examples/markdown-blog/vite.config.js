import typefold from "typefold/vite";

export default { plugins: [typefold()] };
