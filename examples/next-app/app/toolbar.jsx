"use client";
import { readFileSync } from "node:fs";
import { flag, precompile } from "typefold";

// The browser gets the text, and nothing of node:fs.
const news = precompile(readFileSync("news.txt", "utf8").trim());

export function Toolbar() {
  console.log(flag("SSR") ? "Rendering on the server" : "Rendering in the browser");
  return (
    <nav>
      <p>{news}</p>
      {flag("PRO") && <button className="export-button">Export as PDF</button>}
    </nav>
  );
}
