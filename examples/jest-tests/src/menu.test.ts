import { flag } from "typefold";
import { menu } from "./menu";

test("every edition opens and saves", () => {
  expect(menu.slice(0, 2)).toEqual(["open", "save"]);
});

test("only the pro edition exports", () => {
  expect(menu.includes("export as PDF")).toBe(flag("PRO"));
});
