// Geometry. Positions are Web Mercator pixels at zoom 0, so any zoom is one multiplication away.

const settings = JSON.parse(document.getElementById("settings").textContent);

function project(lon, lat, meridian) {
  const nearLon = lon - 360 * Math.round((lon - meridian) / 360);
  return L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, nearLon), 0);
}

// Undoes `encode_shapes` in web/encoding.py.
function decodeShapes({ paths, vertices, steps }, meridian) {
  let [lon, lat, nextStep, nextPath] = [0, 0, 0, 0];
  const readVertex = () => {
    lon += steps[nextStep++];
    lat += steps[nextStep++];
    return project(lon / settings.stepsPerDegree, lat / settings.stepsPerDegree, meridian);
  };
  const readPath = () => Array.from({ length: vertices[nextPath++] }, readVertex);
  return paths.map((count, row) => {
    const shape = Array.from({ length: count }, readPath);
    return { row, paths: shape, box: L.bounds(shape.flat()) };
  });
}

function boundsOf(shapes) {
  const box = L.bounds(shapes.flatMap(({ box }) => [box.min, box.max]));
  return L.latLngBounds([box.min, box.max].map((point) => L.CRS.EPSG3857.pointToLatLng(point, 0)));
}

function isNear({ box }, min, max, margin) {
  return (
    box.max.x >= min.x - margin && box.min.x <= max.x + margin &&
    box.max.y >= min.y - margin && box.min.y <= max.y + margin
  );
}

function distanceToPaths(point, paths) {
  let nearest = Infinity;
  for (const path of paths) {
    path.forEach((vertex, i) => {
      nearest = Math.min(nearest, L.LineUtil.pointToSegmentDistance(point, path[i - 1] ?? vertex, vertex));
    });
  }
  return nearest;
}

// A ray from a point inside crosses the rings an odd number of times; holes take care of themselves.
function isInside({ x, y }, rings) {
  let inside = false;
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [a, b] = [ring[i - 1], ring[i]];
      if (a.y > y !== b.y > y && x < a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y)) inside = !inside;
    }
  }
  return inside;
}
