// What a panel has drawn. Pixels become map coordinates through the axes' own labels.
(panel) => {
  const scales = [...panel.querySelectorAll(".role-axis-label")].map((axis, k) => {
    const values = [...axis.children].map((label) => Number(label.textContent.replace("\u2212", "-")));
    const pixels = [...axis.children].map((label) => label.__data__[k ? "y" : "x"]);
    const perPixel = (values.at(-1) - values[0]) / (pixels.at(-1) - pixels[0]);
    return { perPixel, at: (pixel) => values[0] + (pixel - pixels[0]) * perPixel };
  });
  const place = ({ x, y }) => [scales[0].at(x), scales[1].at(y)];
  const marks = (type, wanted) =>
    [...panel.querySelectorAll(`.mark-${type}.role-mark > *`)]
      .map((element) => [element, element.__data__.datum])
      .filter(([element, datum]) => wanted(datum, element));
  const curved = (path) => path.getAttribute("d").includes("C");
  const along = (path, share) => place(path.getPointAtLength(share * path.getTotalLength()));
  const box = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return [left, right, top, bottom];
  };
  return {
    perPixel: scales.map((scale) => Math.abs(scale.perPixel)),
    origin: place({ x: 0, y: 0 }),
    ellipses: marks("line", (datum, path) => datum.mode && curved(path)).map(([path, datum]) => ({
      point: datum.point,
      mode: datum.mode,
      dash: path.getAttribute("stroke-dasharray"),
      width: Number(path.getAttribute("stroke-width")),
      outline: Array.from({ length: 17 }, (_, k) => along(path, k / 17)),
    })),
    hulls: marks("line", (datum, path) => datum.mode && !curved(path)).length,
    lines: marks("line", (datum) => !datum.mode).length,
    points: marks("symbol", (datum) => "category" in datum).map(([symbol, datum]) => ({
      category: datum.category,
      opacity: Number(symbol.getAttribute("opacity")),
      colour: symbol.getAttribute("fill"),
      box: box(symbol),
    })),
    dots: marks("symbol", (datum) => !("category" in datum || "missed" in datum)).length,
    truths: marks("symbol", (datum) => "missed" in datum).map(([, datum]) => datum.missed),
    labels: marks("text", (datum) => "label" in datum).map(([text]) => ({ text: text.textContent, box: box(text) })),
  };
}
