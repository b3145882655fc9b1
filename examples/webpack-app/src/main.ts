import { flag } from "typefold";
import { exportPdf } from "./export-pdf";

const commands = ["open", "save"];
if (flag<string>("EDITION") === "pro") commands.push(exportPdf());

console.log(commands.join(", "));
