/** The map's colours are attributes, so that a saved map needs no style sheet. The hues are Okabe and Ito's. */

import { useEffect, useState } from "preact/hooks";

export const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2430",
  muted: "#566170",
  axis: "#8b95a3",
  left: "#0072b2",
  right: "#e69f00",
  arc: "#5f7890",
  bars: "#7fa9c9",
  chosen: "#1b2430",
  leftTint: "#a9d0ea",
  rightTint: "#f7d98f",
  part: "#e3e7ed",
  feature: "#c4e8da",
  featureEdge: "#2f8f70",
};

export type Palette = typeof LIGHT;

const DARK: Palette = {
  paper: "#1a2029",
  ink: "#e6ebf1",
  muted: "#a3aebb",
  axis: "#6f7b8a",
  left: "#56b4e9",
  right: "#e69f00",
  arc: "#8ea6bd",
  bars: "#43749a",
  chosen: "#ffffff",
  leftTint: "#1c4c6e",
  rightTint: "#614a12",
  part: "#333d4b",
  feature: "#1b4a3c",
  featureEdge: "#4db391",
};

export function usePalette(): Palette {
  const [query] = useState(() => matchMedia("(prefers-color-scheme: dark)"));
  const [isDark, setDark] = useState(query.matches);
  useEffect(() => {
    const follow = (): void => setDark(query.matches);
    query.addEventListener("change", follow);
    return () => query.removeEventListener("change", follow);
  }, []);
  return isDark ? DARK : LIGHT;
}
