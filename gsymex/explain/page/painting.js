// Draws a laid-out sheet: as SVG while its cells are large enough to read, and else on a canvas.

const [UNMOVED, FIXED] = [-1, -2];
const INK = "#1d2433";
const FAINT = "#8b94a3";
const LONGEST_VALUE = 9;
const MOST_RINGED = 24;

// Neighbouring orbits get hues far apart.
function colourOf(orbit, lightness) {
  if (orbit === FIXED) return `hsl(220,8%,${lightness + 4}%)`;
  if (orbit === UNMOVED) return lightness > 70 ? "#fff" : `hsl(220,8%,${lightness}%)`;
  return `hsl(${Math.round(212 + orbit * 137.508) % 360},72%,${lightness - (orbit % 3) * 3}%)`;
}

function svgElement(name, attributes, text) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  if (text !== undefined) made.textContent = text;
  return made;
}

// `look` gives a cell's orbit, whether it is to fade, and its dot or its text.
function paintSvg(sheet, layout, look) {
  const { width, height, font } = layout;
  const picture = svgElement("svg", { width: layout.right + 1, height: layout.bottom + 1, role: "img", "aria-label": sheet.title });
  for (const { text, x, y, isCaption } of layout.labels) {
    const style = { "font-size": isCaption ? 12 : 10.5, "font-weight": isCaption ? 700 : 400, fill: isCaption ? INK : FAINT };
    picture.append(svgElement("text", { x, y, ...style }, text));
  }
  for (let cell = 0; cell < sheet.count; cell++) {
    const { orbit, isFaded, hasDot, text } = look(cell);
    const [x, y] = [layout.x[cell], layout.y[cell]];
    const drawn = svgElement("g", { class: "cell", opacity: isFaded ? 0.35 : 1 });
    const paint = { fill: colourOf(orbit, 85), stroke: orbit === UNMOVED ? "#c5cad3" : "none" };
    drawn.append(svgElement("rect", { x: x + 1, y: y + 1, width: width - 2, height: height - 2, rx: 3, ...paint }));
    const [middleX, middleY] = [x + width / 2, y + height / 2];
    if (hasDot) drawn.append(svgElement("circle", { cx: middleX, cy: middleY, r: height * 0.24, fill: INK }));
    if (text) {
      const shown = text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}\u2026` : text;
      drawn.append(svgElement("text", { x: middleX, y: middleY, "font-size": font, fill: INK }, shown));
    }
    picture.append(drawn);
  }
  return picture;
}

// With no room for text, a greater value is darker.
function paintCanvas(sheet, layout, look) {
  const picture = document.createElement("canvas");
  [picture.width, picture.height] = [layout.right, layout.bottom];
  picture.setAttribute("role", "img");
  picture.setAttribute("aria-label", sheet.title);
  const pen = picture.getContext("2d");
  const size = layout.height - (layout.height > 4 ? 1 : 0);
  const moved = [];
  let previous = "";
  for (let cell = 0; cell < sheet.count; cell++) {
    const { orbit, isFaded, depth } = look(cell);
    const lightness = isFaded ? 95 - Math.round(depth * 12) : 82 - Math.round(depth * 48);
    const colour = orbit === UNMOVED ? `hsl(220,8%,${Math.min(97, lightness + 13)}%)` : colourOf(orbit, lightness);
    if (colour !== previous) pen.fillStyle = previous = colour;
    pen.fillRect(layout.x[cell], layout.y[cell], size, size);
    if (!isFaded) moved.push(cell);
  }
  // A few small cells among many would be overlooked.
  for (const cell of moved.length <= MOST_RINGED && moved.length < sheet.count ? moved : []) {
    pen.strokeRect(layout.x[cell] - 3.5, layout.y[cell] - 3.5, size + 7, size + 7);
  }
  return picture;
}

const paint = (sheet, layout, look) => (layout.isLabelled ? paintSvg : paintCanvas)(sheet, layout, look);
