import {fetchPicture} from './api.js';
import {find, setText} from './dom.js';
import {duration} from './format.js';

/** @typedef {import('./types.js').Picture} Picture */

/** A thin link sends a picture only every few seconds. */
const STALE_AFTER_S = 10;
const CANVAS_WIDTH = 640;

/** The chosen vehicle's newest picture, with the features that it tracks. */
export class Camera {
  #canvas = find('camera', HTMLCanvasElement);
  #vehicle = -1;
  /** @type {number | undefined} */
  #serial;
  #isFetching = false;
  #caption = '';

  /**
   * @param {import('./types.js').Shown} shown
   * @param {number} sinceS how long ago the station sent the state
   * @param {number} atS the time shown of a recording
   */
  show({index, vehicle: {picture}}, sinceS, atS) {
    if (index !== this.#vehicle || (!picture && this.#caption)) {
      this.#canvas.getContext('2d')?.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
      this.#vehicle = index;
      this.#serial = undefined;
      this.#caption = '';
    }
    if (picture && picture.serial !== this.#serial && !this.#isFetching) this.#fetch(index, picture.serial, atS);
    const ageS = picture ? picture.age_s + sinceS : 0;
    find('camera-panel', HTMLElement).classList.toggle('stale', ageS > STALE_AFTER_S);
    setText('camera-note', !picture ? 'No picture' : `${ageS >= 2 ? `${duration(ageS)} old; ` : ''}${this.#caption}`);
  }

  /**
   * @param {number} vehicle
   * @param {number} serial
   * @param {number} atS
   */
  async #fetch(vehicle, serial, atS) {
    this.#isFetching = true;
    try {
      const picture = await fetchPicture(vehicle, atS);
      const image = await createImageBitmap(picture.image).catch(() => null);
      if (vehicle === this.#vehicle) {
        this.#serial = serial;
        this.#draw(picture, image);
      }
      image?.close();
    } catch {
      // The next state tries again, or shows that the station has gone.
    } finally {
      this.#isFetching = false;
    }
  }

  /**
   * @param {Picture} picture
   * @param {ImageBitmap | null} image
   */
  #draw(picture, image) {
    const width = image?.width ?? Math.max(1, picture.width), height = image?.height ?? Math.max(1, picture.height);
    const scale = CANVAS_WIDTH / Math.max(width, height);
    this.#canvas.width = width * scale;
    this.#canvas.height = height * scale;
    const context = this.#canvas.getContext('2d');
    if (!context) return;
    if (image) context.drawImage(image, 0, 0, width * scale, height * scale);
    const rings = new Path2D();
    for (const [u, v] of picture.features_px) {
      rings.moveTo(u * scale + 5, v * scale);
      rings.arc(u * scale, v * scale, 5, 0, 2 * Math.PI);
    }
    context.strokeStyle = '#4dff88';
    context.lineWidth = 2.5;
    context.stroke(rings);
    this.#caption = [
      picture.camera,
      picture.features_px.length > 0 && `${picture.features_px.length} tracked features`,
      !image && (picture.image.size > 0 ? 'its image does not decode' : 'it gives no image'),
    ].filter(Boolean).join(', ');
  }
}
