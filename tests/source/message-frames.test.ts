import { expect, test } from "vitest";
import { framed, MessageSplitter } from "../../src/source/message-frames.ts";

const MESSAGES = [{ text: "é😀\r\n\r\n" }, {}, { text: "Content-Length: 1" }];

test("finds the same messages wherever the stream is cut", () => {
  const bytes = Buffer.from(MESSAGES.map((message) => framed(JSON.stringify(message))).join(""));
  for (let size = 1; size <= bytes.length; size++) {
    const splitter = new MessageSplitter();
    const bodies: string[] = [];
    for (let at = 0; at < bytes.length; at += size)
      bodies.push(...splitter.push(bytes.subarray(at, at + size)));
    expect(bodies.map((body) => JSON.parse(body))).toEqual(MESSAGES);
  }
});

test("takes other headers and any case, and goes on after a header without a length", () => {
  const stream =
    "Content-Type: a\r\ncontent-length:2\r\n\r\n{}Content-Length: x\r\n\r\nContent-Length: 2\r\n\r\n[]";
  expect(new MessageSplitter().push(Buffer.from(stream))).toEqual(["{}", "", "[]"]);
});
