// What the station answers under /api/1, and what the page makes of it. Axes are north, east, down.

export type LatLon = [number, number];
export type Triple = [number, number, number];
export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export interface Pose {
  /** On the same scale as the track's times. */
  time_s: number;
  age_s: number;
  /** A Validity of pose.fbs, or empty for an unknown cause. */
  validity: string;
  heading_is_true: boolean;
  position_m: Triple;
  rpy_rad: Triple;
  speed_m_s: number;
  /** North and east, and their correlation. */
  sigma_m: [number, number];
  correlation: number;
  altitude_m: number | null;
  geodetic: LatLon | null;
}

export interface Sensor {
  name: string;
  type: string;
  condition: string;
  switched_off: boolean;
  rate_hz: number;
  used: number;
  rejected: number;
  dropped: number;
  noise_factor: number;
}

/** Conditions and states have the names of health.fbs. */
export interface Health {
  age_s: number;
  stopping: boolean;
  sensors: Sensor[];
  devices: {name: string; state: string; problem: string}[];
  record: string;
  record_problem: string;
  vision: string;
  mapping: string;
}

export type CommandKind =
  'set_position' | 'give_fix' | 'zero_depth' | 'sensor_off' | 'sensor_on' | 'start_recording' | 'stop_recording';

export interface Command {
  kind: CommandKind;
  sensor?: string;
  north_m?: number;
  east_m?: number;
  latitude_deg?: number;
  longitude_deg?: number;
  sigma_m?: number;
}

export interface TableSize {
  edition: number;
  rows: number;
}

export interface Vehicle {
  kind: 'live' | 'recording';
  name: string;
  /** Its endpoint or path. */
  place: string;
  link: {
    state: 'connecting' | 'up' | 'lost';
    silent_s: number;
    problem: string;
    accepts_commands: boolean;
    track_points_due: number;
  } | null;
  pose: Pose | null;
  health: Health | null;
  /** Where its pose has `geodetic`, north and east are 0. */
  acoustic: {age_s: number; pose: Pose | null; recording: boolean; troubled_sensors: number} | null;
  picture: {serial: number; age_s: number} | null;
  duration_s: number | null;
  commands: {id: number; command: Command; outcome: 'sent' | 'applied' | 'refused' | 'unanswered'; reason: string}[];
  tables: {track: TableSize; map: TableSize; acoustic: TableSize};
}

export interface State {
  /** Differs for each run of the station. */
  instance: string;
  stale_after_s: number;
  acoustic_stale_after_s: number;
  vehicles: Vehicle[];
  problems: string[];
}

export interface Picture {
  camera: string;
  width: number;
  height: number;
  features_px: [number, number][];
  image: Blob;
}

/** How far a vehicle's data can be trusted. */
export interface Verdict {
  tone: Tone;
  title: string;
  detail: string;
  isStale: boolean;
  /** The acoustic status is all that is fresh. */
  isAcoustic: boolean;
}

export interface AcousticPoint {
  time_s: number;
  position_m: Triple;
  altitude_m: number;
}

/** A vehicle as the views draw it. */
export interface Shown {
  index: number;
  vehicle: Vehicle;
  colour: string;
  verdict: Verdict;
  /** The newest by either link, in the vehicle's own frame. */
  pose: Pose | null;
  track: import('./table.js').Table;
  /** Those up to the time shown. */
  trackRows: number;
  map: import('./table.js').Table;
  acoustic: AcousticPoint[];
  /** North and east of its frame's origin in the chosen vehicle's frame; null if nothing relates the two. */
  offset_m: [number, number] | null;
}

/** A line of a list. */
export interface Row {
  tone: Tone;
  name: string;
  text: string;
  hint?: string;
  action?: {label: string; enabled: boolean; run: () => void};
}
