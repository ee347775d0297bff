// Where each cell of an array goes. Any array is laid out as panels: matrices that are placed like words in a line.

const LARGEST_CELL = 34;
const SMALLEST_LABELLED = 15;
// The area, in pixels, that an array should keep within.
const AREA = 260000;
const MOST_SLICES_OF_SUBSETS = 60;

const memberOf = (axis, place) => (Array.isArray(axis.members) ? axis.members[place] : axis.members.from + place);

// The subsets of 0..size-1 with `width` members, in lexicographic order.
function subsets(size, width) {
  const found = [];
  const extend = (chosen, from) => {
    if (chosen.length === width) return found.push(chosen);
    for (let next = from; next <= size - width + chosen.length; next++) extend([...chosen, next], next + 1);
  };
  extend([], 0);
  return found;
}

// An array with a cell for each variable, or as a board with one for each assignment.
function sheetOf(array) {
  const axes = array.board ? [...array.axes, { ...array.board, name: "", width: 1 }] : array.axes;
  const places = axes.map((axis) => subsets(axis.size, axis.width));
  const rulers = axes.flatMap((axis) => Array(axis.width).fill(axis));
  const count = places.reduce((product, along) => product * along.length, 1);
  const coordinates = (cell) => {
    const found = [];
    for (let axis = places.length - 1; axis >= 0; axis--) {
      found.unshift(...places[axis][cell % places[axis].length]);
      cell = Math.floor(cell / places[axis].length);
    }
    return found;
  };
  const members = (cell) => coordinates(cell).map((place, k) => memberOf(rulers[k], place));
  const name = (cell) => {
    const indices = members(cell);
    const last = array.board ? ` = ${indices.pop()}` : array.kind === "set" ? `{${indices.pop()}}` : "";
    return array.name + (indices.length ? `[${indices.join(",")}]` : "") + last;
  };
  const perVariable = array.board ? array.board.size : 1;
  const variable = (cell) => array.first + Math.floor(cell / perVariable);
  const extent = array.axes.map((axis) => {
    const members = axis.name || String(axis.size);
    return axis.width > 1 ? `subsets(${members}, ${axis.width})` : members;
  });
  const title = `${array.name}[${extent.join(", ")}]`;
  return { array, title, count, rulers, coordinates, members, name, variable, hasDots: array.board || array.kind !== "int" };
}

// Single variables share one sheet, and have their names for a ruler.
function sheetOfScalars(scalars) {
  const names = scalars.map((scalar) => scalar.name);
  return {
    array: {},
    title: names.length > 3 ? `${names.length} single variables` : names.join(", "),
    count: scalars.length,
    rulers: [{ size: names.length, members: names, width: 1 }],
    coordinates: (cell) => [cell],
    name: (cell) => names[cell],
    variable: (cell) => scalars[cell].first,
    isOfScalars: true,
  };
}

// The cells of the sheet by their leading coordinates, and cut to at most so many rows and columns.
function panelsOf(sheet, mostRows, mostColumns, isFlat) {
  const panels = new Map();
  for (let cell = 0; cell < sheet.count; cell++) {
    const at = isFlat ? [cell] : sheet.coordinates(cell);
    const column = at.pop();
    const row = at.pop() ?? 0;
    const key = `${at};${Math.floor(row / mostRows)};${Math.floor(column / mostColumns)}`;
    if (!panels.has(key)) panels.set(key, { slice: at, cells: [], top: row, left: column, bottom: row, right: column });
    const panel = panels.get(key);
    panel.cells.push([cell, row, column]);
    panel.left = Math.min(panel.left, column);
    panel.right = Math.max(panel.right, column);
    panel.bottom = row;
  }
  return [...panels.values()];
}

const longest = (axis) => {
  const members = Array.isArray(axis.members) ? axis.members : [0, axis.size - 1].map((place) => memberOf(axis, place));
  return members.reduce((most, member) => Math.max(most, String(member).length), 1);
};

function captionOf(panel, rulers, room) {
  const members = panel.slice.map((place, k) => memberOf(rulers[k], place));
  const isNamed = members.every((_, k) => rulers[k].name && rulers[k].width === 1);
  const full = isNamed ? members.map((member, k) => `${rulers[k].name} ${member}`).join(", ") : `[${members.join(", ")}, .., ..]`;
  return full.length * 7 <= room ? full : members.join(", ");
}

// `digits` is the length of the longest value that a cell has to show.
function layOut(sheet, room, digits) {
  const { rulers } = sheet;
  const sparse = rulers.filter((axis) => axis.width > 3);
  const isFlat = sparse.length > 0 && sparse[0].size ** (sparse[0].width - 2) > MOST_SLICES_OF_SUBSETS;
  const [rowRuler, columnRuler] = isFlat ? [] : [rulers.at(-2), rulers.at(-1)];
  const emptiness = rulers.some((axis) => axis.width > 1) && !isFlat ? 2 : 1;
  const fitting = rowRuler && columnRuler.size <= room / 2 ? (room - 30) / columnRuler.size : LARGEST_CELL;
  const roomy = Math.sqrt((sheet.count > 900 ? 2 * AREA : AREA) / sheet.count / emptiness);
  const height = Math.max(2, Math.floor(Math.min(LARGEST_CELL, roomy, fitting)));
  const isLabelled = height >= SMALLEST_LABELLED;
  const font = Math.min(14, height - 5);
  const rulerLength = columnRuler && !rowRuler ? Math.min(longest(columnRuler), 14) : 0;
  const width = isLabelled ? Math.max(height, Math.ceil(digits * font * 0.62) + 5, rulerLength * 7 + 6) : height;
  const marginLeft = isLabelled && rowRuler ? Math.min(longest(rowRuler), 8) * 7 + 7 : 0;
  const captionHeight = isLabelled && !isFlat && rulers.length > 2 ? 16 : 0;
  const marginTop = captionHeight + (isLabelled && columnRuler ? 16 : 0);
  const mostColumns = Math.max(1, Math.floor((room - marginLeft) / width));
  const panels = panelsOf(sheet, Math.max(40, Math.floor(900 / height)), mostColumns, isFlat);
  const gap = isLabelled ? 14 : rowRuler ? Math.min(6, height) : 0;
  const layout = { x: new Int32Array(sheet.count), y: new Int32Array(sheet.count), labels: [], width, height, font, isLabelled };
  const label = (text, x, y, isCaption) => layout.labels.push({ text: String(text), x, y, isCaption });
  let [x, y, right, bottom] = [0, 0, 0, 0];
  for (const panel of panels) {
    const [rows, columns] = [panel.bottom - panel.top + 1, panel.right - panel.left + 1];
    if (x > 0 && x + marginLeft + columns * width > room) [x, y] = [0, bottom + (isLabelled ? 8 : gap)];
    const [left, top] = [x + marginLeft, y + marginTop];
    for (const [cell, row, column] of panel.cells) {
      layout.x[cell] = left + (column - panel.left) * width;
      layout.y[cell] = top + (row - panel.top) * height;
    }
    if (captionHeight) label(captionOf(panel, rulers, columns * width), left + (columns * width) / 2, y + 8, true);
    const step = isLabelled && columnRuler ? Math.ceil((Math.min(longest(columnRuler), 14) * 6.5) / width) : 0;
    for (let column = 0; step && column < columns; column += step) {
      label(String(memberOf(columnRuler, panel.left + column)).slice(0, 14), left + (column + 0.5) * width, top - 8);
    }
    for (let row = 0; marginLeft && row < rows; row++) {
      label(String(memberOf(rowRuler, panel.top + row)).slice(0, 8), x + marginLeft / 2 - 1, top + (row + 0.5) * height);
    }
    right = Math.max(right, left + columns * width);
    bottom = Math.max(bottom, top + rows * height);
    x = left + columns * width + gap;
  }
  return Object.assign(layout, { right, bottom });
}

function cellAt(layout, x, y) {
  return layout.x.findIndex((left, cell) => {
    const top = layout.y[cell];
    return left <= x && x < left + layout.width && top <= y && y < top + layout.height;
  });
}
