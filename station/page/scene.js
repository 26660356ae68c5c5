import {find, setText} from './dom.js';
import {INVALID_COLOUR, LazyDrawing, boundsOf, depthColour, depthRange, inDrawingOrder, versionOf} from './drawing.js';
import {fixed, roundStep} from './format.js';
import {DOWN, EAST, NORTH, STRETCH, TIME, VALID} from './table.js';
import * as THREE from './three/build/three.module.js';
import {OrbitControls} from './three/examples/jsm/controls/OrbitControls.js';

/** @typedef {import('./types.js').Shown} Shown */

const MAX_TRACK_SEGMENTS = 20000;

/**
 * Three.js has y up. North is away from a viewer who has not turned.
 * @param {number[]} position north, east, down
 */
function toScene([north, east, down]) {
  return new THREE.Vector3(east, -down, -north);
}

/**
 * @param {ArrayLike<number>} positions
 * @param {ArrayLike<number>} colours
 */
function colouredGeometry(positions, colours) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute('position', new THREE.BufferAttribute(Float32Array.from(positions), 3));
  geometry.setAttribute('color', new THREE.BufferAttribute(Float32Array.from(colours), 3));
  return geometry;
}

/** @param {import('./table.js').Table} map */
function mapGeometry(map) {
  const range = depthRange(map);
  const positions = new Float32Array(3 * map.rows), colours = new Float32Array(3 * map.rows);
  for (let row = 0; row < map.rows; ++row) {
    toScene([map.at(row, 0), map.at(row, 1), map.at(row, 2)]).toArray(positions, 3 * row);
    colours.set(depthColour(map.at(row, 2), range), 3 * row);
  }
  return colouredGeometry(positions, colours);
}

/**
 * Segments: the tracks, and a plumb line from each vehicle to the surface.
 * @param {Shown[]} fleet
 */
function trackGeometry(fleet) {
  /** @type {number[]} */ const positions = [];
  /** @type {number[]} */ const colours = [];
  const invalid = new THREE.Color(INVALID_COLOUR), plumb = new THREE.Color('#9fb0be');
  for (const {track, trackRows, acoustic, pose, offset_m, colour} of fleet) {
    const own = new THREE.Color(colour), offset = toScene([...offset_m ?? [0, 0], 0]);
    const add = (/** @type {THREE.Color} */ shade, /** @type {number[][]} */ ...ends) => ends.forEach((end) => {
      toScene(end).add(offset).toArray(positions, positions.length);
      shade.toArray(colours, colours.length);
    });
    const point = (/** @type {number} */ row) => [track.at(row, NORTH), track.at(row, EAST), track.at(row, DOWN)];
    const stride = Math.max(1, Math.ceil(trackRows / MAX_TRACK_SEGMENTS));
    for (let row = stride; row < trackRows; row += stride) {
      if (track.at(row, STRETCH) !== track.at(row - stride, STRETCH)) continue;
      add(track.at(row, VALID) === 1 ? own : invalid, point(row - stride), point(row));
    }
    const trackEndS = trackRows > 0 ? track.at(trackRows - 1, TIME) : -Infinity;
    const heard = acoustic.filter(({time_s}) => time_s > trackEndS);
    heard.slice(1).forEach(({position_m}, before) => add(own, heard[before].position_m, position_m));
    if (pose) add(plumb, pose.position_m, [pose.position_m[0], pose.position_m[1], 0]);
  }
  return colouredGeometry(positions, colours);
}

/** The tracks and the chosen vehicle's map in 3D, under a grid at the surface. */
export class Scene {
  #canvas = find('scene', HTMLCanvasElement);
  #scene = new THREE.Scene();
  #camera = new THREE.PerspectiveCamera(40);
  #grid = new THREE.GridHelper(10, 10, 0xdfe6ec, 0xdfe6ec);
  #tracks = new THREE.LineSegments(undefined, new THREE.LineBasicMaterial({vertexColors: THREE.VertexColors}));
  #dots = new THREE.PointsMaterial({vertexColors: THREE.VertexColors, sizeAttenuation: false});
  #map = new THREE.Points(undefined, this.#dots);
  #hull = new THREE.ConeBufferGeometry(0.35, 1.2, 12).rotateX(-Math.PI / 2);
  /** @type {THREE.Mesh[]} */
  #markers = [];
  /** @type {Shown[]} */
  #fleet = [];
  #chosen = -1;
  #builtTracks = '';
  #builtMap = '';
  #isFitted = true;
  #renderer;
  #controls;
  #drawing;

  /** Throws if the browser has no WebGL. */
  constructor() {
    this.#renderer = new THREE.WebGLRenderer({canvas: this.#canvas, antialias: true});
    this.#renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.#renderer.setClearColor(0xffffff);
    this.#scene.add(this.#grid, this.#tracks, this.#map);
    // Behind all else, though it lies above.
    /** @type {THREE.Material} */ (this.#grid.material).depthWrite = false;
    this.#grid.renderOrder = -1;
    this.#camera.position.set(0.9, 0.6, 0.7);
    this.#drawing = new LazyDrawing(this.#canvas, 1000, (width, height) => this.#draw(width, height));
    this.#controls = new OrbitControls(this.#camera, this.#canvas);
    this.#controls.addEventListener('start', () => this.#setFitted(false));
    this.#controls.addEventListener('change', () => this.#isFitted || this.#drawing.now());
    this.#canvas.addEventListener('webglcontextrestored', () => this.#drawing.now());
    find('scene-fit', HTMLElement).onclick = () => this.#setFitted(true);
  }

  /**
   * @param {Shown[]} fleet
   * @param {number} chosen
   */
  show(fleet, chosen) {
    this.#fleet = inDrawingOrder(fleet, chosen);
    if (chosen !== this.#chosen) this.#setFitted(true);
    this.#chosen = chosen;
    this.#drawing.offer(this.#version());
  }

  #version() {
    return [this.#chosen, ...this.#fleet.map(versionOf)].join(';');
  }

  /** @param {boolean} isFitted */
  #setFitted(isFitted) {
    this.#isFitted = isFitted;
    find('scene-fit', HTMLElement).setAttribute('aria-pressed', String(isFitted));
    this.#drawing.now();
  }

  /** @param {import('./table.js').Table | undefined} map */
  #build(map) {
    if (this.#builtTracks !== this.#version()) {
      this.#builtTracks = this.#version();
      this.#tracks.geometry.dispose();
      this.#tracks.geometry = trackGeometry(this.#fleet);
    }
    if (map && this.#builtMap !== map.version) {
      this.#builtMap = map.version;
      this.#map.geometry.dispose();
      this.#map.geometry = mapGeometry(map);
      this.#dots.size = map.rows < 500 ? 4 : 2;
    }
  }

  #placeMarkers() {
    for (const marker of this.#markers) if (marker) marker.visible = false;
    for (const {index, pose, offset_m, colour} of this.#fleet) {
      if (!pose) continue;
      // Nothing hides a vehicle, and no other vehicle hides the chosen one.
      const marker = this.#markers[index] ??=
        new THREE.Mesh(this.#hull, new THREE.MeshBasicMaterial({color: colour, depthTest: false}));
      marker.renderOrder = index === this.#chosen ? 2 : 1;
      const [roll, pitch, yaw] = pose.rpy_rad;
      marker.position.copy(toScene(pose.position_m).add(toScene([...offset_m ?? [0, 0], 0])));
      marker.rotation.set(pitch, -yaw, -roll, 'YXZ');
      marker.scale.setScalar(marker.position.distanceTo(this.#camera.position) / 28);
      marker.visible = true;
      this.#scene.add(marker);
    }
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  #draw(width, height) {
    if (this.#fleet.length === 0) return;
    const map = this.#fleet.find(({index}) => index === this.#chosen)?.map;
    this.#build(map);
    const range = map && map.rows > 0 ? depthRange(map) : null;
    const {low, high} = boundsOf(this.#fleet);
    const box = new THREE.Box3().setFromPoints([
      toScene([low[0], low[1], Math.min(low[2], range?.shallowM ?? Infinity)]),
      toScene([high[0], high[1], Math.max(high[2], range?.deepM ?? -Infinity)]),
    ]);
    const middle = box.getCenter(new THREE.Vector3());
    const sizeM = Math.max(8, box.getSize(new THREE.Vector3()).length());
    const cellM = roundStep(sizeM / 10);
    this.#grid.scale.setScalar(cellM);
    this.#grid.position.set(Math.round(middle.x / cellM) * cellM, 0, Math.round(middle.z / cellM) * cellM);
    const mapped = range && `; ${map?.rows} points, ${fixed(range.shallowM, 1)} to ${fixed(range.deepM, 1)} m deep`;
    setText('scene-note', `${cellM} m grid${mapped ?? ''}`);

    const camera = this.#camera, target = this.#controls.target;
    camera.aspect = width / height;
    if (this.#isFitted) {
      camera.position.sub(target).setLength(1.25 * sizeM / Math.min(1, camera.aspect)).add(middle);
      target.copy(middle);
      this.#controls.update();
    }
    camera.near = camera.position.distanceTo(target) / 200;
    camera.far = camera.position.distanceTo(middle) + 20 * sizeM;
    camera.updateProjectionMatrix();
    this.#placeMarkers();
    if (!this.#renderer.getSize(new THREE.Vector2()).equals(new THREE.Vector2(width, height))) {
      this.#renderer.setSize(width, height, false);
    }
    this.#renderer.render(this.#scene, camera);
  }
}
