"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const RED = "#D55E00", BLUE = "#0072B2";
const CONFIG = { displaylogo: false, responsive: true, displayModeBar: false };
// Where no start site is given, positions count from the first base, which is 0.
const positionAxis = ([first]) => ({ title: { text: `Position from the ${first ? "start site" : "first base"} (bp)` } });

// Plotly reads some HTML in its labels, so users' text is escaped for it.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

// An array that Python packed, unpacked when it is first needed.
function numbers(holder, key) {
  if (typeof holder[key] === "string") {
    holder[key] = new Float32Array(Uint8Array.from(atob(holder[key]), (c) => c.charCodeAt(0)).buffer);
  }
  return holder[key];
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function layout(x, y, more) {
  const axis = { zeroline: false, showline: true, ticks: "outside", gridcolor: "#f2f2f2", automargin: true, exponentformat: "power" };
  return {
    margin: { l: 70, r: 15, t: 35, b: 50 },
    font: { family: "system-ui, sans-serif" },
    xaxis: { ...axis, ...x },
    yaxis: { ...axis, rangemode: "tozero", ...y },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    ...more,
  };
}

// `signed` is bits, positive where mutations raise expression. `regions` is [name, [first, last]].
function plotFootprint(holder, positions, signed, regions, label, more) {
  const bars = { type: "bar", x: positions, y: signed.map(Math.abs), marker: { color: signed.map((v) => (v > 0 ? RED : BLUE)) }, hovertemplate: "%{x}: %{y:.3g} bits<extra></extra>" };
  const shapes = regions.map(([, [first, last]]) => ({ type: "rect", layer: "below", yref: "paper", x0: first - 0.5, x1: last + 0.5, y0: 0, y1: 1, fillcolor: "rgba(0,0,0,0.07)", line: { width: 1, color: "white" } }));
  const annotations = regions.map(([name, [first, last]]) => ({ text: name, x: (first + last) / 2, yref: "paper", y: 1, yanchor: "bottom", showarrow: false }));
  Plotly.react(holder, [bars], layout(positionAxis(positions), { title: { text: label }, exponentformat: "none" }, { shapes, annotations, bargap: 0.1, ...more }), CONFIG);
}

