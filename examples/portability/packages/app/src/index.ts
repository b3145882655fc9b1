import { draw } from "canvas";

export const triangle = draw(3);
