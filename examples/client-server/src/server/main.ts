import { createServer } from "node:http";
import { language, origin } from "../shared/environment";
import { linkTo } from "../shared/note";

const server = createServer((request, response) => {
  response.end(linkTo({ text: request.url ?? "/", language: language() }));
});
server.listen(new URL(origin).port);
