// Draws each <figure class="chart"> from the JSON inside it. The kinds are those of Charts.cs.
"use strict";

// Okabe and Ito's palette, which colour-blind readers can tell apart.
const BLUE = "#0072b2", ORANGE = "#e69f00", GREEN = "#009e73", RED = "#d55e00", GREY = "#aab5c0", INK = "#17212b";
const PALETTE = [BLUE, ORANGE, GREEN, "#cc79a7", "#56b4e9", RED, INK];
const SYMBOLS = ["circle", "diamond", "square", "triangle-up", "cross", "x", "star"];
const MODES = [{ name: "serving", colour: BLUE }, { name: "resting", colour: GREY }, { name: "in transit", colour: ORANGE }];
const TRANSIT = 2, NO_DATA = 255;

// What the reader chose in each figure, kept when the dashboard redraws.
const choices = new Map();

// Plotly reads labels as HTML, so every name passes through here.
const plain = text => typeof text === "string" ? text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;") : text;

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function axis(title, more = {}) {
  return { title: { text: plain(title), standoff: 8 }, automargin: true, gridcolor: "#edf0f3", zeroline: false, ...more };
}

function plot(area, traces, layout) {
  return Plotly.react(area, traces, {
    height: 340, margin: { l: 10, r: 10, t: 10, b: 10 }, hovermode: "closest", colorway: PALETTE,
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" }, ...layout,
  }, { displayModeBar: false, responsive: true, doubleClick: "autosize" });
}

function drawXy(figure, chart) {
  const traces = chart.series.map(({ name, x, y, style }, i) => ({
    name: plain(name), x: x.map(plain), y, type: style === "bars" ? "bar" : "scatter",
    ...{
      line: { mode: x.length > 30 ? "lines" : "lines+markers", line: { width: x.length > 30 ? 1.2 : 2 }, marker: { symbol: SYMBOLS[i] } },
      dots: { mode: "markers", marker: { size: 9, symbol: SYMBOLS[i] } },
      dash: { mode: "lines", line: { dash: "dash", color: INK, width: 1.2 } },
      area: { mode: "none", fill: "tozeroy", fillcolor: "rgba(120,135,150,.16)", yaxis: "y2" },
    }[style],
  }));
  return plot(element(figure, "div"), traces, {
    xaxis: axis(chart.xTitle, { type: chart.xType ?? "linear" }),
    yaxis: axis(chart.yTitle, { type: chart.yType ?? "linear", tickformat: chart.yFormat ?? "" }),
    ...chart.y2Title && { yaxis2: axis(chart.y2Title, { overlaying: "y", side: "right", showgrid: false }) },
  });
}

function drawSites(figure, chart) {
  const menu = element(element(element(figure, "div", { className: "controls" }), "label", { textContent: "Site " }), "select");
  chart.sites.forEach(site => element(menu, "option", { textContent: site.id, value: site.id, selected: site.id === choices.get(figure.dataset.name) }));
  const area = element(figure, "div"), x = chart.times;
  const draw = () => {
    const site = chart.sites[menu.selectedIndex];
    const top = [...site.demand, ...site.high.slice(0, chart.shown), site.ownCapacity].reduce((a, b) => Math.max(a, b), 0);
    const line = (name, y, style, more) => ({ name, x, y, mode: "lines", line: style, ...more });
    return plot(area, [
      line("", site.low, { width: 0 }, { showlegend: false, hoverinfo: "skip" }),
      line(chart.band, site.high, { width: 0 }, { fill: "tonexty", fillcolor: "rgba(86,180,233,.35)" }),
      line("forecast", site.median, { color: BLUE, width: 1 }),
      line("capacity with units", site.capacity, { color: ORANGE, width: 1.5, shape: "hv" }),
      { name: "own capacity", x: [x[0], x.at(-1)], y: [site.ownCapacity, site.ownCapacity], mode: "lines", line: { color: RED, width: 1.2, dash: "dash" } },
      line("demand", site.demand, { color: INK, width: 1.3 }),
    ], {
      height: 380, hovermode: "x",
      xaxis: axis("Local time", { type: "date", range: [x[0], x[chart.shown - 1]] }), yaxis: axis("Demand", { range: [0, 1.15 * top] }),
    });
  };
  menu.onchange = () => { choices.set(figure.dataset.name, menu.value); draw(); };
  return draw();
}

function drawTimeline(figure, chart) {
  const row = Math.max(7, Math.min(34, 600 / chart.units.length));
  const traces = MODES.map(({ name, colour }, mode) => {
    const trace = { name, x: [], y: [], text: [], mode: "lines", hoverinfo: "text", line: { color: colour, width: 0.7 * row, simplify: false } };
    chart.units.forEach((unit, y) => unit.spells.filter(spell => spell.mode === mode).forEach(spell => {
      const text = `${plain(unit.name)}: ${name} ${mode === TRANSIT ? "to" : "at"} ${plain(chart.sites[spell.site])}`;
      trace.x.push(chart.times[spell.from], chart.times[spell.until], null);
      trace.y.push(y, y, null);
      trace.text.push(text, text, "");
    }));
    return trace;
  });
  const named = chart.units.map((_, i) => i).filter(i => i % Math.ceil(14 / row) === 0);
  return plot(element(figure, "div"), traces, {
    height: 110 + row * chart.units.length, showlegend: true,
    xaxis: axis("Local time", { type: "date", range: [chart.times[0], chart.times[chart.shown]] }),
    yaxis: axis("Unit", { tickvals: named, ticktext: named.map(i => plain(chart.units[i].name)), range: [chart.units.length - 0.4, -0.6], showgrid: false, fixedrange: true }),
  });
}

function unitTraces(chart, step, size) {
  const traces = MODES.map(({ name, colour }) => ({
    name: `unit ${name}`, x: [null], y: [null], text: [""], mode: "markers", hoverinfo: "text",
    marker: { symbol: "diamond", size: 0.6 * size + 2, color: colour, line: { color: "#fff", width: 1.5 } },
  }));
  const roads = { x: [], y: [], mode: "lines", line: { color: ORANGE, dash: "dot", width: 2 }, hoverinfo: "skip", showlegend: false };
  for (const unit of chart.units) {
    const { from, until, mode, site, origin } = unit.spells.find(spell => step < spell.until);
    const done = mode === TRANSIT ? (step - from + 0.5) / (until - from) : 1;
    traces[mode].x.push(chart.lon[origin] + done * (chart.lon[site] - chart.lon[origin]));
    traces[mode].y.push(chart.lat[origin] + done * (chart.lat[site] - chart.lat[origin]));
    traces[mode].text.push(`unit ${plain(unit.name)}: ${MODES[mode].name}, ${plain(chart.sites[site])}`);
    if (mode === TRANSIT) {
      roads.x.push(chart.lon[origin], chart.lon[site], null);
      roads.y.push(chart.lat[origin], chart.lat[site], null);
    }
  }
  return [roads, ...traces];
}

function drawMap(figure, chart) {
  const loads = Uint8Array.from(atob(chart.loads), c => c.charCodeAt(0)), count = chart.sites.length, frames = loads.length / count;
  const controls = element(figure, "div", { className: "controls" });
  const play = element(controls, "button", { type: "button", textContent: "Play" });
  const slider = element(controls, "input", { type: "range", min: 0, max: frames - 1, value: choices.get(figure.dataset.name) ?? chart.start, ariaLabel: "Time" });
  const clock = element(controls, "output"), area = element(figure, "div");
  const size = count <= 20 ? 26 : count <= 100 ? 16 : count <= 1000 ? 9 : 4, names = chart.sites.map(plain);

  // Fixed ranges, at the true ratio of a degree east to a degree north.
  const [west, east, south, north] = [chart.lon, chart.lat].flatMap(values => [Math.min, Math.max].map(pick => values.reduce((a, b) => pick(a, b))));
  const pad = 0.1 * Math.max(east - west, north - south, 0.01), ratio = 1 / Math.cos((south + north) * Math.PI / 360);
  const draw = () => {
    const load = [...loads.subarray(slider.value * count, (+slider.value + 1) * count)], step = slider.value * chart.stride;
    const over = load.map((_, i) => i).filter(i => load[i] > 100 && load[i] !== NO_DATA);
    clock.textContent = chart.times[step];
    return plot(area, [
      {
        x: chart.lon, y: chart.lat, mode: count <= 20 ? "markers+text" : "markers", text: names, textposition: "bottom center", showlegend: false, hoverinfo: "text",
        hovertext: load.map((value, i) => `${names[i]}: ${value === NO_DATA ? "no demand data" : `${value}% of its own capacity`}`),
        marker: {
          size, color: load.map(value => value === NO_DATA ? 0 : value), cmin: 0, cmax: 150, line: { color: GREY, width: count <= 100 ? 1 : 0.3 },
          colorscale: [[0, "#f7f9fb"], [0.45, "#f0e6c0"], [0.667, "#e8a868"], [1, "#7a2a00"]],
          colorbar: { title: { text: "Load, %", side: "right" }, thickness: 10, outlinewidth: 0, len: 0.8 },
        },
      },
      {
        name: "over own capacity", x: [null, ...over.map(i => chart.lon[i])], y: [null, ...over.map(i => chart.lat[i])], mode: "markers", hoverinfo: "skip",
        marker: { symbol: "circle-open", size: size + 4, color: INK, line: { width: count <= 100 ? 2 : 1 } },
      },
      ...unitTraces(chart, step, size),
    ], {
      height: Math.min(480, 190 + 0.7 * figure.clientWidth), uirevision: 1,
      xaxis: axis("Longitude (°)", { range: [west - pad, east + pad] }),
      yaxis: axis("Latitude (°)", { range: [south - pad, north + pad], scaleanchor: "x", scaleratio: ratio }),
    });
  };

  let timer = null;
  const pause = () => { clearInterval(timer); timer = null; play.textContent = "Play"; };
  slider.oninput = () => { choices.set(figure.dataset.name, slider.value); draw(); };
  play.onclick = () => {
    if (timer) return pause();
    play.textContent = "Pause";
    timer = setInterval(() => { if (!figure.isConnected) return pause(); slider.value = (+slider.value + 1) % frames; draw(); }, 200);
  };
  return draw();
}

async function drawCharts() {
  for (const figure of document.querySelectorAll("figure.chart")) {
    const chart = JSON.parse(figure.querySelector("script").textContent);
    await { xy: drawXy, sites: drawSites, timeline: drawTimeline, map: drawMap }[chart.kind](figure, chart);
  }
  document.body.dataset.drawn = "true";
}

drawCharts();
