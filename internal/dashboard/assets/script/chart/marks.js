// Paints what uPlot has no series for: quotes with their bid and ask, a guide, and the verdicts on a history's fits.

/** Calls paint with a pen that measures in CSS pixels and cannot leave the plot. */
function withPen(plot, paint) {
  const { ctx: pen, bbox } = plot;
  const ratio = uPlot.pxRatio;
  const [width, height] = [bbox.width / ratio, bbox.height / ratio];
  pen.save();
  pen.translate(bbox.left, bbox.top);
  pen.scale(ratio, ratio);
  pen.beginPath();
  pen.rect(0, -4, width + 4, height + 8);
  pen.clip();
  pen.setLineDash([]);
  pen.lineWidth = 1;
  paint(pen, { across: (x) => plot.valToPos(x, "x"), down: (y) => plot.valToPos(y, "y"), width, height });
  pen.restore();
}

/** Paints what lies beneath the lines. */
function drawBackdrop(plot, { layers, guide }) {
  withPen(plot, (pen, place) => {
    if (guide) drawGuide(pen, place, guide);
    const inView = plot.data[0].filter((x) => x >= plot.scales.x.min && x <= plot.scales.x.max).length;
    const radius = Math.min(4.5, Math.max(1.3, place.width / inView / 4));
    for (const layer of layers) {
      if (layer.quotes) drawQuotes(pen, place, layer, radius);
      else drawUnderflow(pen, place, layer, plot.scales.y.min);
    }
  });
}

function drawGuide(pen, { across, height }, guide) {
  pen.fillStyle = themeColour("muted");
  for (let y = 0; y < height; y += 5) pen.fillRect(across(guide.x), y, 1, 2);
  Object.assign(pen, { font: AXIS_FONT, textAlign: "left", textBaseline: "top" });
  pen.fillText(guide.label, across(guide.x) + 4, 0);
}

/** Keeps values that are below a log axis from looking like a gap in the data. */
function drawUnderflow(pen, { across, height }, layer, least) {
  pen.fillStyle = themeColour(layer.colour);
  layer.y.forEach((value, i) => {
    if (value != null && value < least) pen.fillRect(across(layer.x[i]) - 1, height, 2, 2);
  });
}

function drawQuotes(pen, { across, down }, layer, radius) {
  pen.fillStyle = pen.strokeStyle = themeColour(layer.colour);
  layer.x.forEach((value, i) => {
    const [x, bid, ask] = [across(value), layer.low?.[i], layer.high?.[i]];
    if (bid != null || ask != null) {
      const [top, bottom] = [down(ask ?? layer.y[i]), down(bid ?? layer.y[i])];
      pen.globalAlpha = 0.45;
      pen.fillRect(x - 1.25, top, 2.5, Math.max(1, bottom - top));
      pen.globalAlpha = 1;
    }
    pen.beginPath();
    pen.arc(x, down(layer.y[i]), radius, 0, 2 * Math.PI);
    if (radius > 2) pen.stroke();
    else pen.fill();
  });
}

/** A suspect fit is a triangle at its value. A failed one has no value, and is a tick along the bottom. */
function drawVerdicts(plot, layers) {
  const [suspect, failed] = [themeColour("suspect-mark"), themeColour("failed")];
  withPen(plot, (pen, { across, down, height }) => {
    for (const layer of layers.filter((layer) => layer.statuses)) {
      layer.statuses.forEach((status, i) => {
        if (status === "failed") {
          pen.fillStyle = failed;
          pen.fillRect(across(layer.x[i]) - 1, height - 9, 2, 9);
        } else if (status === "suspect" && layer.y[i] != null) {
          pen.fillStyle = suspect;
          drawTriangle(pen, across(layer.x[i]), Math.min(down(layer.y[i]), height));
        }
      });
    }
  });
}

function drawTriangle(pen, x, y) {
  pen.beginPath();
  pen.moveTo(x, y - 4);
  pen.lineTo(x + 4, y + 3);
  pen.lineTo(x - 4, y + 3);
  pen.fill();
}
