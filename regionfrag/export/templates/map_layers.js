// The two kinds of layer, and the tiles that they are painted on.

// One kind of asset in one analysis, or its zones or roads.
class Assets {
  constructor(data, meridian) {
    this.data = data;
    this.symbol = data.symbol;
    this.meridian = meridian;
  }

  // Decoded when first needed, so that a hidden layer costs nothing.
  get shapes() {
    return (this.decoded ??= decodeShapes(this.data.shapes, this.meridian));
  }

  colorBy(theme) {
    this.theme = theme;
    const classes = this.data.classes[theme.field];
    this.colorOf = ({ row }) => (classes ? theme.classes[classes[row]]?.[1] : "transparent");
    if (classes) this.shapes.sort((a, b) => classes[a.row] - classes[b.row]); // the worst end up on top
  }

  paint(context, origin, zoom) {
    const pen = penFor(this.symbol, zoom);
    const shapes = inTile(this.shapes, origin, pen.scale, REACH_PX);
    context.globalAlpha = this.symbol.of_zones ? 0.85 : 1;
    paintShapes(context, uncovered(shapes, pen), pen, origin, this.colorOf);
    context.globalAlpha = 1;
  }

  // The rows under the pointer: the nearest first, and among equals the one on top.
  find(point, zoom, slackPx) {
    const pen = penFor(this.symbol, zoom);
    const reach = this.symbol.of_zones ? 0 : (pen.radius + slackPx) / pen.scale;
    const distance = ({ paths }) => (pen.family === "Polygon" && isInside(point, paths) ? 0 : distanceToPaths(point, paths));
    return this.shapes
      .filter((shape) => isNear(shape, point, point, reach))
      .map((shape) => ({ row: shape.row, distance: distance(shape) }))
      .filter((found) => found.distance <= reach)
      .reverse()
      .sort((a, b) => a.distance - b.distance);
  }

  idOf(row) {
    return this.data.ids[row];
  }
}

// Squares that stand for a crowd. See web/cells.py.
class Cells {
  symbol = { family: "Cells" };

  constructor(data) {
    this.data = data;
    this.byDepth = new Map();
    data.grid.depth.forEach((depth, row) => {
      const size = 256 / 2 ** depth;
      const min = L.point(data.grid.x[row] * size, data.grid.y[row] * size);
      if (!this.byDepth.has(depth)) this.byDepth.set(depth, []);
      this.byDepth.get(depth).push({ row, box: { min, max: min.add([size, size]) } });
    });
    [this.deepest, this.coarsest] = [data.grid.depth[0], data.grid.depth.at(-1)];
    this.shapes = this.byDepth.get(this.deepest);
  }

  at(zoom) {
    const depth = zoom + Math.log2(256 / SMALLEST_CELL_PX);
    return this.byDepth.get(Math.min(Math.max(depth, this.coarsest), this.deepest));
  }

  colorBy(theme) {
    this.theme = theme;
  }

  unknownIn(row) {
    return this.data.unknown[this.theme.field]?.[row] ?? 0;
  }

  paint(context, origin, zoom) {
    const scale = 2 ** zoom;
    for (const { row, box } of inTile(this.at(zoom), origin, scale, 0)) {
      const [x, y, size] = [box.min.x * scale - origin.x, box.min.y * scale - origin.y, (box.max.x - box.min.x) * scale];
      const color = this.theme.classes[this.data.classes[this.theme.field][row]]?.[1];
      context.globalAlpha = size > 16 * SMALLEST_CELL_PX ? 0.85 : 1; // close up, the base map shows through
      paintCell(context, x, y, size, color, this.unknownIn(row) / this.data.grid.n_assets[row]);
    }
    context.globalAlpha = 1;
  }

  find(point, zoom) {
    return this.at(zoom).filter((cell) => isNear(cell, point, point, 0));
  }

  idOf(row) {
    const { depth, y } = this.data.grid;
    const widthKm = 40075 / 2 ** depth[row] / Math.cosh(Math.PI * (1 - (2 * y[row] + 1) / 2 ** depth[row]));
    return `Cell ${widthKm.toLocaleString("en-US", { maximumSignificantDigits: 2 })} km wide`;
  }
}

function inTile(shapes, origin, scale, marginPx) {
  const [min, max] = [origin, origin.add([TILE_PX, TILE_PX])].map((corner) => corner.divideBy(scale));
  return shapes.filter((shape) => isNear(shape, min, max, marginPx / scale));
}

const AssetTiles = L.GridLayer.extend({
  options: { tileSize: TILE_PX, noWrap: true, pane: "overlayPane", updateWhenZooming: false },
  layers: [],

  // From the bottom: zones, cells, roads, crowded layers. Then areas lie under lines, lines under points, many under few.
  show(layers) {
    const depth = ({ symbol }) =>
      symbol.of_zones ? 4 : symbol.family === "Cells" ? 3 : symbol.beneath ? 2 : Number(symbol.crowded);
    const level = ({ symbol }) => ["Polygon", "LineString", "Point"].indexOf(symbol.family);
    this.layers = [...layers].sort((a, b) => depth(b) - depth(a) || level(a) - level(b) || b.data.count - a.data.count);
    const map = this._map;
    this.remove().addTo(map); // `redraw` would ask for tiles of a fractional zoom
  },

  createTile({ x, y, z }) {
    const canvas = document.createElement("canvas");
    const context = sharpContext(canvas, TILE_PX);
    for (const layer of this.layers) layer.paint(context, L.point(x * TILE_PX, y * TILE_PX), z);
    return canvas;
  },

  // All that is under the pointer, from the top down.
  find(latlng, zoom, slackPx) {
    const point = L.CRS.EPSG3857.latLngToPoint(latlng, 0);
    return [...this.layers].reverse().flatMap((layer) => layer.find(point, zoom, slackPx).map(({ row }) => ({ layer, row })));
  },
});
