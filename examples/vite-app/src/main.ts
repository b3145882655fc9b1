import { flag, precompile } from "typefold";
import { indexPosts } from "./index-posts";
import "./style.css";

// Add a file to posts/ while the dev server runs, and the page updates.
const posts = precompile(indexPosts(new URL("../posts/", import.meta.url)));

for (const { title, date } of posts) {
  const item = document.createElement("li");
  item.textContent = `${title} (${date.getUTCFullYear()})`;
  if (flag("DEV")) item.title = "Indexed at build time";
  document.querySelector("#posts")!.append(item);
}

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
worker.addEventListener("message", ({ data }) => (document.querySelector("#worker")!.textContent = data));
