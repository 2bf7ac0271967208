// Small SVG charts. Text enters the page as text nodes only, never as markup.
window.proteoshiftCharts = (function () {
  "use strict";

  const SVG = "http://www.w3.org/2000/svg";
  const FONT = "Helvetica, Arial, sans-serif";
  const MUTED = "#a6a6a6";
  const LINE_HEIGHT = 16;
  // How far the pointer may be from a mark that it means, in pixels: about a fingertip.
  const REACH = 18;
  const ruler = document.createElement("canvas").getContext("2d");

  function add(parent, tag, attributes, text) {
    const node = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text !== undefined) node.textContent = text;
    if (parent) parent.appendChild(node);
    return node;
  }

  function widthOf(text, font = "12px") {
    ruler.font = `${font} ${FONT}`;
    return ruler.measureText(text).width;
  }

  function fitted(text, width, font) {
    if (widthOf(text, font) <= width) return text;
    const letters = Array.from(text).slice(0, 200);
    while (letters.length > 1 && widthOf(letters.join("") + "\u2026", font) > width) letters.pop();
    return letters.join("") + "\u2026";
  }

  // Three significant digits, as in the page's other tables, and the same in every locale.
  function number(value) {
    if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : value > 0 ? "Inf" : "-Inf";
    const size = Math.abs(value);
    if (size >= 1e7 || (size < 1e-4 && size > 0)) return value.toExponential(2);
    if (size >= 1000) return Math.round(value).toLocaleString("en-US");
    return String(Number(value.toPrecision(3)));
  }

  function distinct(values) {
    return Array.from(new Set(values));
  }

  // An axis over `values` with round ticks, 1, 2 or 5 times a power of ten apart.
  function axis(values, count) {
    const finite = values.filter(Number.isFinite);
    let low = finite.reduce((a, b) => Math.min(a, b), Infinity);
    let high = finite.reduce((a, b) => Math.max(a, b), -Infinity);
    if (finite.length === 0) [low, high] = [0, 1];
    const pad = 0.05 * (high - low) || 0.5;
    [low, high] = [low - pad, high + pad];
    const rough = (high - low) / count;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough);
    const ticks = [];
    for (let i = Math.ceil(low / step); i * step <= high; i++) {
      ticks.push(Number((i * step).toPrecision(10)));
    }
    return { ticks, share: (value) => (value - low) / (high - low) };
  }

  // A drawing that grows downwards: a title, a legend, then its panels.
  function sheet(width, title, legend) {
    const svg = add(null, "svg", {
      width, role: "img", "aria-label": title, "font-family": FONT, "font-size": 12,
    });
    add(svg, "text", { y: 15, "font-size": 14, "font-weight": "bold" },
      fitted(title, width, "bold 14px"));
    let [x, y] = [0, 18 + LINE_HEIGHT];
    for (const [name, colour] of legend) {
      const text = fitted(name, width - 30);
      if (x > 0 && x + widthOf(text) + 14 > width) [x, y] = [0, y + LINE_HEIGHT];
      add(svg, "circle", { cx: x + 5, cy: y - 4, r: 4, fill: colour });
      add(svg, "text", { x: x + 13, y }, text);
      x += widthOf(text) + 26;
    }
    return { svg, width, bottom: legend.length > 0 ? y + 8 : 26, targets: [] };
  }

  function finished(page) {
    page.svg.setAttribute("height", page.bottom);
    page.svg.setAttribute("viewBox", `0 0 ${page.width} ${page.bottom}`);
    return page;
  }

  // Adds a panel with its axes, and gives the functions from data to pixels. `spec.levels` makes
  // the x axis one of categories.
  function panel(page, spec, xs, ys, height, heading) {
    const { svg } = page;
    const yAxis = axis(ys, height / 55);
    const left = 26 + Math.max(...yAxis.ticks.map((tick) => widthOf(String(tick))));
    const width = page.width - left - 14;
    if (heading) {
      add(svg, "text", { x: left, y: page.bottom + 11 }, fitted(heading, width));
      page.bottom += LINE_HEIGHT;
    }
    const top = page.bottom;
    const base = top + height;
    const xAxis = spec.levels
      ? { ticks: spec.levels, share: (v) => (spec.levels.indexOf(v) + 0.5) / spec.levels.length }
      : axis(xs, width / 80);
    const x = (value) => left + width * xAxis.share(value);
    const y = (value) => base - height * yAxis.share(value);
    for (const tick of yAxis.ticks) {
      add(svg, "path", { d: `M${left} ${y(tick)}h${width}`, stroke: "#ededed" });
      add(svg, "text", { x: left - 5, y: y(tick) + 4, "text-anchor": "end" }, String(tick));
    }
    const slot = width / xAxis.ticks.length;
    const names = xAxis.ticks.map((tick) => fitted(String(tick), Math.max(slot - 4, 130)));
    const longest = Math.max(...names.map((name) => widthOf(name)));
    const upright = longest > slot - 4;
    const every = upright ? Math.ceil(12 / slot) : 1;
    xAxis.ticks.forEach((tick, i) => {
      add(svg, "path", { d: `M${x(tick)} ${top}v${height}`, stroke: "#ededed" });
      if (i % every !== 0) return;
      add(svg, "text", upright
        ? { transform: `translate(${x(tick) + 4} ${base + 5}) rotate(-90)`, "text-anchor": "end" }
        : { x: x(tick), y: base + 15, "text-anchor": "middle" }, names[i]);
    });
    add(svg, "rect", { x: left, y: top, width, height, fill: "none", stroke: "#777" });
    add(svg, "text", {
      transform: `translate(11 ${top + height / 2}) rotate(-90)`, "text-anchor": "middle",
    }, fitted(spec.y_title, height + 20));
    page.bottom = base + (upright ? longest + 10 : 20);
    if (spec.x_title) {
      add(svg, "text", { x: left + width / 2, y: page.bottom + 11, "text-anchor": "middle" },
        fitted(spec.x_title, width));
      page.bottom += LINE_HEIGHT + 2;
    }
    return { x, y, slot, left, top, base, right: left + width };
  }

  function groupBy(items, keyOf) {
    const groups = new Map();
    for (const item of items) {
      const key = keyOf(item);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(item);
    }
    return groups;
  }

  function tipOf(mark, spec) {
    const name = distinct([mark.label, mark.series, mark.group].filter(Boolean)).join(", ");
    const value = Number.isFinite(mark.y) ? `${spec.y_title}: ${number(mark.y)}` : "Not measured";
    return [name, spec.levels ? "" : `${spec.x_title}: ${number(mark.x)}`, value]
      .filter(Boolean).join("\n");
  }

  function drawLines(page, at, marks, spec, colourOf) {
    for (const line of groupBy(marks, (mark) => `${mark.group}\n${mark.series}`).values()) {
      const seen = line.filter((mark) => Number.isFinite(mark.y));
      add(page.svg, "polyline", {
        class: "mark", points: seen.map((mark) => `${at.x(mark.x)},${at.y(mark.y)}`).join(" "),
        fill: "none", stroke: colourOf(line[0]), "stroke-width": 1.6, opacity: 0.85,
        "stroke-dasharray": line[0].dashed === 1 ? "5 4" : "none",
      });
      for (const mark of seen) {
        page.targets.push({ x: at.x(mark.x), y: at.y(mark.y), tip: () => tipOf(mark, spec) });
      }
    }
  }

  // Within a category the points stand side by side under their mean, and a missing value is a
  // cross on the axis.
  function drawPoints(page, at, marks, spec, colourOf) {
    for (const stack of groupBy(marks, (mark) => mark.x).values()) {
      const centre = at.x(stack[0].x);
      const room = spec.levels ? Math.min(0.6 * at.slot, 12 * stack.length) : 0;
      const seen = stack.filter((mark) => Number.isFinite(mark.y));
      if (spec.levels && seen.length > 0) {
        const mean = seen.reduce((sum, mark) => sum + mark.y, 0) / seen.length;
        add(page.svg, "path", { d: `M${centre - room / 2} ${at.y(mean)}h${room}`, stroke: "#333" });
      }
      stack.forEach((mark, i) => {
        const x = centre + room * ((i + 0.5) / stack.length - 0.5);
        const y = Number.isFinite(mark.y) ? at.y(mark.y) : at.base - 5;
        if (Number.isFinite(mark.y)) {
          add(page.svg, "circle", {
            class: "mark", cx: x, cy: y, r: spec.levels ? 4 : 2.6, fill: colourOf(mark),
            opacity: spec.levels ? 0.85 : 0.5,
          });
        } else {
          add(page.svg, "path", { d: `M${x - 3} ${y - 3}l6 6m0 -6l-6 6`, stroke: "#777" });
        }
        page.targets.push({ x, y, tip: () => tipOf(mark, spec) });
      });
    }
  }

  // One protein's or complex's data. Each of `layers` has a `geom` and its `marks`.
  function detail(width, title, spec, layers) {
    const marks = layers.flatMap((layer) => layer.marks);
    const groups = spec.groups || distinct(marks.map((mark) => mark.group));
    const colourOf = (mark) => spec.colours[groups.indexOf(mark.group) % spec.colours.length];
    const named = !spec.levels && groups.length > 1 && (spec.groups || groups.length <= spec.colours.length);
    const page = sheet(width, title, named ? groups.map((g) => [g, colourOf({ group: g })]) : []);
    const xs = marks.map((mark) => mark.x);
    const ys = marks.map((mark) => mark.y).concat(spec.y_range || []);
    // Room under the lowest value, so that a cross is not taken for one.
    if (spec.levels) ys.push(Math.min(...ys.filter(Number.isFinite)) - 0.5);
    const panels = distinct(marks.map((mark) => mark.panel));
    for (const name of panels) {
      const several = panels.length > 1;
      const at = panel(page, spec, xs, ys, several ? 140 : 240, several && name);
      for (const layer of layers) {
        const draw = layer.geom === "lines" ? drawLines : drawPoints;
        draw(page, at, layer.marks.filter((mark) => mark.panel === name), spec, colourOf);
      }
    }
    return finished(page);
  }

  // A bar for each of the first layer's marks, named by its `label` and followed by its `note`.
  function bars(width, title, spec, layers) {
    const { marks } = layers[0];
    const page = sheet(width, title, []);
    const { svg } = page;
    const longest = (texts) => Math.max(0, ...texts.map((text) => widthOf(text || "")));
    const left = Math.min(0.35 * width, longest(marks.map((mark) => mark.label))) + 8;
    const right = width - longest(marks.map((mark) => mark.note)) - 12;
    const scale = axis(marks.map((mark) => mark.y).concat(spec.y_range), (right - left) / 70);
    const x = (value) => left + (right - left) * scale.share(value);
    const [top, height] = [page.bottom, 22 * marks.length];
    for (const tick of scale.ticks) {
      add(svg, "path", { d: `M${x(tick)} ${top}v${height}`, stroke: tick ? "#ededed" : "#777" });
      add(svg, "text", { x: x(tick), y: top + height + 14, "text-anchor": "middle" }, String(tick));
    }
    marks.forEach((mark, i) => {
      const y = top + 22 * i + 11;
      add(svg, "text", { x: left - 6, y: y + 4, "text-anchor": "end" }, fitted(mark.label, left - 7));
      add(svg, "rect", {
        class: "mark", x: Math.min(x(0), x(mark.y)), y: y - 7, width: Math.abs(x(mark.y) - x(0)),
        height: 14, fill: mark.dashed === 1 ? MUTED : spec.colours[0],
      });
      add(svg, "text", { x: right + 6, y: y + 4 }, mark.note || "");
      page.targets.push({ x: x(mark.y), y, tip: () => `${mark.label}: ${number(mark.y)}` });
    });
    add(svg, "text", { x: width / 2, y: top + height + 31, "text-anchor": "middle" },
      fitted(spec.y_title, width));
    page.bottom += height + 38;
    return finished(page);
  }

  // Names points in their order of importance, leaving out a name that would cover another.
  function nameMarks(page, at, points) {
    const taken = [];
    for (const point of points) {
      const text = fitted(point.name, Math.min(160, 0.4 * page.width), "bold 12px");
      const width = widthOf(text, "bold 12px");
      const x = at.x(point.x) + 8 + width > at.right ? at.x(point.x) - 8 - width : at.x(point.x) + 8;
      const y = Math.min(Math.max(at.y(point.y) + 4, at.top + 12), at.base - 3);
      if (taken.some((b) => Math.abs(b.y - y) < 13 && x < b.x + b.width && b.x < x + width)) continue;
      taken.push({ x, y, width });
      add(page.svg, "text", {
        x, y, "font-weight": point.chosen ? "bold" : "normal",
        stroke: "#fff", "stroke-width": 3, "paint-order": "stroke",
      }, text);
    }
  }

  // A volcano. `points` come strongest first, with `x`, `y`, `call`, `name`, `tip()` and `row`;
  // those that are not `found` by the search fade.
  function scatter(width, title, spec, points) {
    const colourOf = (point) => spec.colours[spec.calls.indexOf(point.call)] || MUTED;
    const legend = spec.calls.map((call) => [call, colourOf({ call })]);
    const page = sheet(width, title, legend.concat([["other", MUTED]]));
    const xs = points.map((point) => point.x).concat(0);
    const at = panel(page, spec, xs, points.map((point) => point.y).concat(0), 230);
    add(page.svg, "path", { d: `M${at.x(0)} ${at.top}V${at.base}`, stroke: "#bbb" });
    for (const point of points.slice().reverse()) {
      const [x, y] = [at.x(point.x), at.y(point.y)];
      add(page.svg, "circle", {
        class: "mark", cx: x.toFixed(1), cy: y.toFixed(1), r: points.length > 1500 ? 2 : 3,
        fill: colourOf(point), opacity: point.found ? 0.75 : 0.2,
      });
      page.targets.push({ x, y, tip: point.tip, row: point.row });
    }
    const chosen = points.filter((point) => point.chosen);
    for (const point of chosen) {
      add(page.svg, "circle", {
        cx: at.x(point.x), cy: at.y(point.y), r: 6, fill: "none", stroke: "#000", "stroke-width": 1.5,
      });
    }
    const leading = points.filter((p) => p.found && !p.chosen && spec.calls.includes(p.call));
    nameMarks(page, at, chosen.concat(leading.slice(0, 6)));
    return finished(page);
  }

  function nearest(page, event) {
    const box = page.svg.getBoundingClientRect();
    const zoom = page.width / box.width;
    const [x, y] = [zoom * (event.clientX - box.left), zoom * (event.clientY - box.top)];
    let [best, least] = [null, REACH];
    for (const target of page.targets) {
      const distance = Math.hypot(target.x - x, target.y - y);
      if (distance <= least) [best, least] = [target, distance];
    }
    return best;
  }

  return { detail, bars, scatter, nearest, number, groupBy };
})();
