import type { Shape } from "shapes";

export function draw(sides: number): Shape {
  return { sides };
}
