// The labels, markers and leaders of a Vega SVG, live or fixed, measured on the screen.
(root) => {
  const box = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return [left, right, top, bottom];
  };
  const all = (selector) => [...root.querySelectorAll(selector)];
  const ends = (line) =>
    [0, 1].flatMap((share) => {
      const { x, y } = line.getPointAtLength(share * line.getTotalLength()).matrixTransform(line.getScreenCTM());
      return [x, y];
    });
  return {
    markers: all(".mark-symbol.role-mark > path").map(box),
    labels: all(".mark-text.role-mark:not(.captions_marks) > text").map(box),
    lines: all(".mark-rule.role-mark > line").map(ends),
  };
}
