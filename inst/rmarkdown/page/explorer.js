// Joins a reactable to its search field, its volcano and the chart of the chosen row.
// R/report-explorer.R writes the data, and says what each field of a `spec` means.
window.proteoshiftReport = (function () {
  "use strict";

  const charts = window.proteoshiftCharts;
  const choosers = new Map();
  const unpacked = new Map();

  function element(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // The reverse of pack_numbers(): four planes of bytes, the upper halves of doubles.
  async function unpackNumbers(text) {
    const packed = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
    const values = new Float64Array(bytes.length / 4);
    const double = new DataView(new ArrayBuffer(8));
    for (let i = 0; i < values.length; i++) {
      for (let plane = 0; plane < 4; plane++) double.setUint8(plane, bytes[plane * values.length + i]);
      values[i] = double.getFloat64(0);
    }
    return values;
  }

  async function unpackTable(columns) {
    const table = Object.create(null);
    for (const { name, levels, values } of columns) {
      const numbers = await unpackNumbers(values);
      table[name] = levels ? Array.from(numbers, (code) => levels[code - 1] ?? "") : numbers;
    }
    return table;
  }

  function rowOf(table, i) {
    return Object.fromEntries(Object.keys(table).map((name) => [name, table[name][i]]));
  }

  // Gives a function from a key to its marks: each cell of its rows of the layer's matrix, with
  // what is known of that row and that column.
  async function unpackLayer(layer) {
    const [rows, columns] = [await unpackTable(layer.rows), await unpackTable(layer.columns)];
    const values = await unpackNumbers(layer.values);
    const byKey = charts.groupBy(rows.key.keys(), (i) => rows.key[i]);
    const n = rows.key.length;
    const heads = Array.from({ length: n && values.length / n }, (_, j) => rowOf(columns, j));
    return (key) => ({
      geom: layer.geom,
      marks: (byKey.get(key) || []).flatMap((i) => {
        const row = rowOf(rows, i);
        return heads.map((head, j) => ({ ...row, ...head, y: values[j * n + i] }));
      }),
    });
  }

  function menu(parent, label, options, onChange) {
    const select = element(element(parent, "label", { textContent: label }), "select");
    for (const option of options) element(select, "option", { textContent: option });
    select.addEventListener("change", onChange);
    return select;
  }

  function saveSvg(svg) {
    const file = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
    const link = document.createElement("a");
    link.download = svg.getAttribute("aria-label").replace(/[^\p{L}\p{N}]+/gu, "-") + ".svg";
    link.href = URL.createObjectURL(file);
    link.click();
  }

  // The browser's own printing writes a vector PDF with the fonts of any script.
  function printAlone(svg) {
    document.querySelector(".to-print")?.remove();
    const sheet = element(document.body, "div", { className: "to-print" });
    sheet.appendChild(svg.cloneNode(true));
    window.addEventListener("afterprint", () => sheet.remove(), { once: true });
    window.print();
  }

  // A place for a chart. Gives the function that shows `draw(width)` there, above some sentences.
  function drawing(parent, kind, onPick) {
    const box = element(parent, "div", { className: `drawing ${kind}` });
    const canvas = element(box, "div");
    const words = element(box, "div", { className: "caption" });
    const buttons = element(box, "div");
    const tip = element(box, "div", { className: "tip", hidden: true });
    let page = null;
    element(buttons, "button", { textContent: "Print to PDF", onclick: () => printAlone(page.svg) });
    element(buttons, "button", { textContent: "Save as SVG", onclick: () => saveSvg(page.svg) });
    const point = (event) => {
      const target = page && charts.nearest(page, event);
      tip.hidden = !target;
      if (!target) return null;
      tip.textContent = target.tip();
      tip.style.left = `${Math.max(0, Math.min(target.x + 10, box.clientWidth - tip.offsetWidth))}px`;
      tip.style.top = `${target.y + 12}px`;
      return target;
    };
    canvas.addEventListener("pointermove", point);
    canvas.addEventListener("pointerleave", () => { tip.hidden = true; });
    canvas.addEventListener("click", (event) => {
      const target = point(event);
      if (target && onPick) onPick(target.row);
    });
    return (draw, sentences) => {
      page = draw ? draw(Math.max(280, box.clientWidth)) : null;
      canvas.replaceChildren(...(page ? [page.svg] : []));
      buttons.hidden = !page;
      words.replaceChildren();
      for (const text of sentences.filter(Boolean)) element(words, "div", { textContent: text });
    };
  }

  // React draws the table some time after the page has loaded.
  async function tableDrawn(id) {
    while (!document.getElementById(id)?.querySelector(".rt-table")) await pause();
    await pause();
    await pause();
  }

  function pause() {
    return new Promise((resume) => setTimeout(resume, 20));
  }

  class Explorer {
    constructor(spec, table, layers) {
      Object.assign(this, { spec, table, layers, tableId: `${spec.id}-table`, chosen: null });
      this.keys = table[spec.key];
      this.views = charts.groupBy(this.keys.keys(), (i) => (spec.choose ? table[spec.choose.name][i] : ""));
      const root = document.getElementById(spec.id);
      this.addControls(root.querySelector(".controls"));
      const drawings = root.querySelector(".drawings");
      if (spec.chart) this.showDetail = drawing(drawings, "detail");
      if (spec.volcano) this.showVolcano = drawing(drawings, "volcano", (row) => this.choose(row));
      root.querySelector(".rows").remove();
      // A cell that is cut short shows all its text under the pointer.
      root.addEventListener("pointerover", ({ target }) => {
        if (!target.matches(".rt-td-inner")) return;
        target.title = target.scrollWidth > target.clientWidth ? target.textContent : "";
      });
      choosers.set(spec.id, (row) => this.choose(row));
      this.update();
      window.addEventListener("resize", () => this.draw());
    }

    addControls(controls) {
      const { spec } = this;
      const update = () => this.update();
      this.search = element(controls, "input", { type: "search", placeholder: spec.prompt });
      this.search.setAttribute("aria-label", spec.prompt);
      this.search.addEventListener("input", update);
      if (this.views.size > 1) {
        this.viewMenu = menu(controls, spec.choose.title, this.views.keys(), update);
        this.viewMenu.selectedIndex = Array.from(this.views.keys()).indexOf(spec.choose.first);
      }
      this.parts = spec.filter ? Array.from(new Set(this.table[spec.filter.name])) : [];
      this.parts = this.parts.filter(Boolean).sort();
      if (this.parts.length > 1) {
        this.partMenu = menu(controls, spec.filter.title, ["All", ...this.parts], update);
      }
      this.count = element(controls, "output");
    }

    // The rows of the chosen view and part, in the order of `spec.sort` with missing values last.
    update() {
      const { spec, table } = this;
      this.view = Array.from(this.views.keys())[this.viewMenu ? this.viewMenu.selectedIndex : 0];
      this.part = this.partMenu && this.parts[this.partMenu.selectedIndex - 1];
      const rank = (i) => (spec.sort && !Number.isNaN(table[spec.sort][i]) ? table[spec.sort][i] : Infinity);
      this.rows = this.views.get(this.view)
        .filter((i) => !this.part || table[spec.filter.name][i] === this.part)
        .sort((a, b) => rank(a) - rank(b) || a - b);
      this.found = this.matches(this.search.value.trim().toLowerCase());
      this.count.textContent = `${charts.number(this.found.length)} of ${charts.number(this.rows.length)}` +
        (this.part ? ` in ${this.part}` : "");
      Reactable.setData(this.tableId, this.found.map((i) => {
        const row = rowOf(table, i);
        for (const name of Object.keys(row)) if (Number.isNaN(row[name])) row[name] = null;
        return { ...row, ".at": i };
      }));
      const key = this.keys[this.chosen];
      const kept = this.search.value === this.searched && this.found.find((i) => this.keys[i] === key);
      this.searched = this.search.value;
      this.choose(Number.isInteger(kept) ? kept : this.found[0]);
    }

    // Rows that hold the phrase or, failing any, each of its words. A row of exactly that name comes
    // first, then one that lists it, so that "rpl1" is not lost among "rpl10" to "rpl19".
    matches(query) {
      if (!query) return this.rows;
      const words = query.split(/\s+/);
      const textOf = (columns, i) => columns.map((name) => this.table[name][i]).join(";").toLowerCase();
      const lists = (text) => text.split(/\s*[;,|]\s*/).includes(query);
      const [named, listing, phrase, scattered] = [[], [], [], []];
      for (const i of this.rows) {
        const text = textOf(this.spec.search, i);
        if (!words.every((word) => text.includes(word))) continue;
        if (lists(text)) (lists(textOf(this.spec.names, i)) ? named : listing).push(i);
        else (text.includes(query) ? phrase : scattered).push(i);
      }
      const whole = named.concat(listing, phrase);
      return whole.length > 0 ? whole : scattered;
    }

    choose(row) {
      this.chosen = row;
      Reactable.setMeta(this.tableId, { at: row });
      this.draw();
    }

    draw() {
      if (this.showDetail) this.drawDetail();
      if (this.showVolcano) this.drawVolcano();
    }

    // A row's names, each cut to the first member of its group.
    names(i) {
      const names = this.spec.names.map((name) => this.table[name][i].split(";")[0]);
      return Array.from(new Set(names.filter(Boolean)));
    }

    drawDetail() {
      const { spec, table, chosen } = this;
      if (chosen === undefined) return this.showDetail(null, ["Nothing matches the search."]);
      const title = this.names(chosen).join(", ");
      const facts = spec.facts.map(({ name, title }) => table[name][chosen] && `${title}: ${table[name][chosen]}`);
      const layers = this.layers.map((marksOf) => marksOf(this.keys[chosen]));
      if (!layers.some((layer) => layer.marks.some((mark) => Number.isFinite(mark.y)))) {
        return this.showDetail(null, [`${title} has no values to draw.`, ...facts]);
      }
      const draw = layers[0].geom === "bars" ? charts.bars : charts.detail;
      const chart = { ...spec.chart, y_title: layers[0].marks[0]?.y_title ?? spec.chart.y_title };
      return this.showDetail((width) => draw(width, title, chart, layers), [...facts, chart.caption]);
    }

    drawVolcano() {
      const { table, spec: { volcano } } = this;
      const [effect, p, call] = [table[volcano.effect], table[volcano.p], table[volcano.call]];
      const found = new Set(this.found);
      const points = this.rows.filter((i) => Number.isFinite(effect[i] + p[i])).map((i) => ({
        row: i, x: effect[i], y: -Math.log10(Math.max(p[i], 1e-300)), call: call[i],
        found: found.has(i), chosen: i === this.chosen, name: this.names(i)[0],
        tip: () => `${this.names(i).join(", ")}\n${volcano.x_title}: ${charts.number(effect[i])}\n` +
          `p-value: ${charts.number(p[i])}`,
      }));
      const title = [this.view, this.part].filter(Boolean).join(", ") || "All tests";
      if (points.length === 0) return this.showVolcano(null, [`${title}: there are no p-values to draw.`]);
      return this.showVolcano((width) => charts.scatter(width, title, volcano, points),
        ["Point at a dot to see what it is, and click it to draw its data."]);
    }
  }

  const loaded = new Promise((resume) => document.addEventListener("DOMContentLoaded", resume));

  async function add(spec) {
    // A chart that is only a name is that of an earlier table.
    const shared = typeof spec.chart === "string" && unpacked.get(spec.chart);
    if (shared) spec.chart = shared.chart;
    const unpacking = shared ? shared.layers : Promise.all((spec.chart?.layers ?? []).map(unpackLayer));
    unpacked.set(spec.id, { chart: spec.chart, layers: unpacking });
    const [table, layers] = [await unpackTable(spec.table), await unpacking];
    await loaded;
    await tableDrawn(`${spec.id}-table`);
    new Explorer(spec, table, layers);
  }

  // Figures: a menu where there are several, and a tap that shows one at full size.
  loaded.then(() => {
    for (const set of document.querySelectorAll(".figures")) {
      const figures = Array.from(set.querySelectorAll("figure"));
      for (const image of set.querySelectorAll("img")) {
        image.addEventListener("click", () => image.classList.toggle("enlarged"));
      }
      if (figures.length < 2) continue;
      const controls = set.insertBefore(element(set, "div", { className: "controls" }), figures[0]);
      const show = () => figures.forEach((figure, i) => { figure.hidden = i !== select.selectedIndex; });
      const select = menu(controls, "Show", figures.map((figure) => figure.dataset.name), show);
      show();
    }
  });

  return {
    add,
    choose: (id, row) => choosers.get(id)(row),
    cell: (cell) => (typeof cell.value === "number" ? charts.number(cell.value) : cell.value || "\u200b"),
  };
})();
