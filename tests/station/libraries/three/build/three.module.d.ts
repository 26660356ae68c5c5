// The types of what the station serves at this path.
export * from 'three';
