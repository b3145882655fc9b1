import { language } from "../shared/environment";
import { linkTo } from "../shared/note";

const link = document.createElement("a");
link.href = linkTo({ text: document.title, language: language() });
link.textContent = "Share this page";
document.body.append(link);
