/// <reference types="vite/client" />
import { precompile } from "typefold";
import { render } from "./markdown";

const sources = import.meta.glob<string>("../posts/*.md", { query: "?raw", import: "default", eager: true });
const posts = precompile(Object.values(sources).map(render));

document.querySelector("main")!.innerHTML = posts.map((html) => `<article>${html}</article>`).join("");
