/** The geometry of a circular map. Angles run clockwise from the top, where the origin is. */

import { HEADING, rounded } from "./drawing.tsx";

export const TURN = 2 * Math.PI;

/** The width of a lane of features, which lie outside the ring. */
export const RING_LANE = 13;

export class Ring {
  readonly x: number;
  readonly y: number;
  readonly radius: number;

  constructor(width: number, height: number, lanes = 0) {
    [this.x, this.y] = [width / 2, (height + HEADING) / 2];
    this.radius = Math.max(20, Math.min(width / 2 - 62, (height - HEADING) / 2 - 30) - lanes * RING_LANE);
  }

  place(angle: number, distance: number): [number, number] {
    return [rounded(this.x + distance * Math.sin(angle)), rounded(this.y - distance * Math.cos(angle))];
  }

  point(angle: number, distance: number): string {
    return this.place(angle, distance).join(" ");
  }

  /** Continues a path along a circle. */
  along(from: number, to: number, distance: number): string {
    const flags = `${Number(Math.abs(to - from) > Math.PI)} ${Number(to > from)}`;
    return `A${distance} ${distance} 0 ${flags} ${this.point(to, distance)}`;
  }

  /** A band along a circle, `half` pixels to each side of it, that ends in a point of `point` pixels. */
  arrow(from: number, tip: number, distance: number, half: number, point: number): string {
    const shoulder = tip + Math.sign(from - tip) * Math.min(point / distance, Math.abs(from - tip) / 2);
    const [outer, inner] = [distance + half, distance - half];
    const outside = `M${this.point(from, outer)}${this.along(from, shoulder, outer)}L${this.point(tip, distance)}`;
    return `${outside}L${this.point(shoulder, inner)}${this.along(shoulder, from, inner)}Z`;
  }
}
