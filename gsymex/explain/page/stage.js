// One group's arrays and generators, and what happens when they are pointed at or clicked.

const SHEETS_AT_A_TIME = 24;
const ROOM_WHILE_HIDDEN = 640;

function made(name, className, ...children) {
  const node = document.createElement(name);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

class Stage {
  constructor(root) {
    this.root = root;
    this.data = JSON.parse(root.querySelector('script[type="application/json"]').textContent);
    this.holder = root.querySelector(".arrays");
    this.buttons = [...root.querySelectorAll(".generators button")];
    const scalars = this.data.arrays.filter((array) => !array.axes.length);
    this.sheets = this.data.arrays.filter((array) => array.axes.length).map(sheetOf);
    if (scalars.length) this.sheets.push(sheetOfScalars(scalars));
    this.shownCount = SHEETS_AT_A_TIME;
    this.orbitSizes = new Map();
    for (const orbit of this.data.orbits) this.orbitSizes.set(orbit, (this.orbitSizes.get(orbit) ?? 0) + 1);
    this.tip = made("div", "tip");
    this.markers = [made("div", "marker"), made("div", "marker")];
    root.append(this.tip, ...this.markers);
    this.buttons.forEach((button, number) => button.addEventListener("click", () => this.choose(number === this.chosen ? null : number)));
    this.choose(null);
    new ResizeObserver(() => Math.abs(this.room() - this.drawnRoom) > 40 && requestAnimationFrame(() => this.draw())).observe(this.holder);
  }

  room() {
    return this.holder.clientWidth || ROOM_WHILE_HIDDEN;
  }

  choose(number) {
    const { solution, generators } = this.data;
    const generator = generators[number];
    this.chosen = number;
    this.buttons.forEach((button, k) => button.setAttribute("aria-pressed", k === number));
    this.targets = generator && new Map(generator.moved.map((variable, k) => [variable, generator.targets[k]]));
    this.image = generator && solution && [...solution];
    let status = generators.length ? "Click a generator to see what it does." : "";
    if (this.image) {
      generator.moved.forEach((variable, k) => (this.image[variable] = generator.values[k]));
      const changes = (variable) => solution[variable] !== this.image[variable];
      const count = this.sheets.reduce((sum, sheet) => sum + variablesOf(sheet).filter(changes).length, 0);
      status = count ? `Its image differs in ${counted(count, "variable")}.` : "This generator maps it to itself.";
    } else if (generator) {
      status = "What the generator leaves alone is faded.";
    }
    this.root.querySelector(".status").textContent = status;
    this.draw();
  }

  draw() {
    this.drawnRoom = this.room();
    this.pictures = [];
    // With many arrays, those that the generator moves must be among the ones in sight.
    const isMoved = (sheet) => variablesOf(sheet).some((variable) => this.targets.has(variable));
    const isCrowded = this.targets && this.sheets.length > SHEETS_AT_A_TIME;
    const sheets = isCrowded ? this.sheets.filter(isMoved) : this.sheets;
    this.holder.replaceChildren(...sheets.slice(0, this.shownCount).map((sheet) => this.figure(sheet)));
    if (sheets.length > this.shownCount) {
      const more = made("button", "", `Show more of the ${sheets.length} arrays`);
      more.addEventListener("click", () => {
        this.shownCount *= 2;
        this.draw();
      });
      this.holder.append(more);
    }
    this.point(null);
  }

  orbitOf(sheet, cell) {
    return sheet.array.board ? sheet.array.board.orbits[cell] : this.data.orbits[sheet.variable(cell)];
  }

  figure(sheet) {
    const { solution } = this.data;
    const states = this.image ? [solution, this.image] : [solution];
    const values = solution ? states.flatMap((state) => variablesOf(sheet).map((variable) => state[variable])) : [];
    const digits = sheet.hasDots ? 1 : values.reduce((most, value) => Math.max(most, String(value).length), 1);
    const range = values.reduce(([lo, hi], value) => [Math.min(lo, value), Math.max(hi, value)], [Infinity, -Infinity]);
    // There is room for the image from the start, so that nothing jumps when it comes.
    const isPaired = solution && this.buttons.length && this.drawnRoom > 520;
    const room = isPaired ? (this.drawnRoom - 56) / 2 : this.drawnRoom - 2;
    const key = `${room} ${digits}`;
    if (sheet.layoutKey !== key) [sheet.layoutKey, sheet.layout] = [key, layOut(sheet, room, Math.min(digits, LONGEST_VALUE))];
    const pair = made("div", "pair");
    states.forEach((state, side) => {
      const picture = paint(sheet, sheet.layout, (cell) => this.look(sheet, cell, state, range));
      picture.classList.add(side ? "image" : "original");
      const shown = { sheet, picture, state, side };
      picture.addEventListener("pointermove", (event) => this.point(shown, event));
      picture.addEventListener("pointerleave", () => this.point(null));
      this.pictures.push(shown);
      pair.append(...(side ? [made("span", "arrow", "\u2192")] : []), picture);
    });
    return made("figure", "", made("figcaption", "", made("code", "", sheet.title), made("span", "", this.legend(sheet))), pair);
  }

  legend(sheet) {
    const orbits = new Set(Array.from({ length: sheet.count }, (_, cell) => this.orbitOf(sheet, cell)));
    const notes = [orbits.delete(UNMOVED) && "white: never moved", orbits.delete(FIXED) && "grey: fixed by the model"];
    const of = sheet.array.board ? " of assignments, with a column for each value" : "";
    return [orbits.size > 0 && counted(orbits.size, "orbit") + of, ...notes].filter(Boolean).join("; ");
  }

  look(sheet, cell, state, [lo, hi]) {
    const variable = sheet.variable(cell);
    const { board } = sheet.array;
    const value = state ? state[variable] : null;
    const hasDot = Boolean(state && sheet.hasDots && value === (board ? memberOf(board, cell % board.size) : 1));
    return {
      orbit: this.orbitOf(sheet, cell),
      isFaded: Boolean(this.targets) && !this.targets.has(variable),
      hasDot,
      text: state && !sheet.hasDots ? String(value) : "",
      depth: sheet.hasDots ? Number(hasDot) : hi > lo ? (value - lo) / (hi - lo) : 0,
    };
  }

  // Names the cell under the pointer, and outlines it and the cell that its value goes to.
  point(shown, event) {
    for (const node of [this.tip, ...this.markers]) node.hidden = true;
    if (!shown) return;
    const { sheet, state, side } = shown;
    const box = shown.picture.getBoundingClientRect();
    const cell = cellAt(sheet.layout, event.clientX - box.left, event.clientY - box.top);
    if (cell < 0) return;
    const [variable, orbit, { board }] = [sheet.variable(cell), this.orbitOf(sheet, cell), sheet.array];
    const size = board ? board.orbits.filter((other) => other === orbit).length : this.orbitSizes.get(orbit);
    const lines = [sheet.name(cell) + (state && !board ? ` = ${state[variable]}` : "")];
    lines.push(orbit === FIXED ? "fixed by the model" : orbit === UNMOVED ? "never moved" : `in an orbit of ${size}`);
    this.outline(this.markers[0], shown, cell);
    const target = side || board ? null : this.targets?.get(variable);
    for (const other of Number.isInteger(target) ? this.pictures.filter((p) => p.side === (this.image ? 1 : 0)) : []) {
      const place = other.sheet.array.board ? -1 : variablesOf(other.sheet).indexOf(target);
      if (place >= 0) {
        lines.push(target === variable ? "its value changes in place" : `goes to ${other.sheet.name(place)}`);
        this.outline(this.markers[1], other, place);
      }
    }
    this.tip.textContent = lines.join("\n");
    this.place(this.tip, event.clientX + 14, event.clientY + 16);
  }

  outline(marker, { picture, sheet: { layout } }, cell) {
    const box = picture.getBoundingClientRect();
    Object.assign(marker.style, { width: `${layout.width}px`, height: `${layout.height}px` });
    this.place(marker, box.left + layout.x[cell], box.top + layout.y[cell]);
  }

  place(node, x, y) {
    const frame = this.root.getBoundingClientRect();
    node.hidden = false;
    const left = Math.max(0, Math.min(x - frame.left, frame.width - node.offsetWidth));
    Object.assign(node.style, { left: `${left}px`, top: `${y - frame.top}px` });
  }
}

function variablesOf(sheet) {
  const step = sheet.array.board ? sheet.array.board.size : 1;
  return (sheet.variables ??= Array.from({ length: sheet.count / step }, (_, k) => sheet.variable(k * step)));
}

// A notebook may save a view as it was drawn, so what is running is marked on the object and not in the markup.
const beside = document.currentScript?.parentNode?.querySelectorAll(".gsymex-group") ?? [];
for (const root of [...beside, ...document.querySelectorAll(".gsymex-group")]) {
  root.gsymexStage ??= new Stage(root);
}
