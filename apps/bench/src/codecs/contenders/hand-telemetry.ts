import { numberColumns, type Columns } from '../columns.js';
import type { Operations } from '../contract.js';
import { viewOf } from './hand-flights.js';

const PACKET_SIZE = 107;

function readPackets(bytes: Uint8Array): Columns {
  const [view, count] = [viewOf(bytes), bytes.length / PACKET_SIZE];
  const version = new Uint8Array(count);
  const sequence = new Uint32Array(count);
  const time = new Float64Array(count);
  const mode = new Uint8Array(count);
  const latitude = new Float64Array(count);
  const longitude = new Float64Array(count);
  const altitude = new Float32Array(count);
  const vx = new Float32Array(count);
  const vy = new Float32Array(count);
  const vz = new Float32Array(count);
  const ax = new Float32Array(count);
  const ay = new Float32Array(count);
  const az = new Float32Array(count);
  const gear = new Int8Array(count);
  const roll = new Float32Array(count);
  const pitch = new Float32Array(count);
  const yaw = new Float32Array(count);
  const rpm0 = new Uint16Array(count);
  const rpm1 = new Uint16Array(count);
  const rpm2 = new Uint16Array(count);
  const rpm3 = new Uint16Array(count);
  const satellites = new Uint8Array(count);
  const temp0 = new Int16Array(count);
  const temp1 = new Int16Array(count);
  const temp2 = new Int16Array(count);
  const temp3 = new Int16Array(count);
  const voltage = new Float32Array(count);
  const current = new Float32Array(count);
  const charge = new Uint8Array(count);
  const odometer = new Int32Array(count);
  const faults = new Uint32Array(count);
  const checksum = new Uint16Array(count);
  for (let i = 0, at = 0; i < count; i++, at += PACKET_SIZE) {
    version[i] = view.getUint8(at);
    sequence[i] = view.getUint32(at + 1, true);
    time[i] = view.getFloat64(at + 5, true);
    mode[i] = view.getUint8(at + 13);
    latitude[i] = view.getFloat64(at + 14, true);
    longitude[i] = view.getFloat64(at + 22, true);
    altitude[i] = view.getFloat32(at + 30, true);
    vx[i] = view.getFloat32(at + 34, true);
    vy[i] = view.getFloat32(at + 38, true);
    vz[i] = view.getFloat32(at + 42, true);
    ax[i] = view.getFloat32(at + 46, true);
    ay[i] = view.getFloat32(at + 50, true);
    az[i] = view.getFloat32(at + 54, true);
    gear[i] = view.getInt8(at + 58);
    roll[i] = view.getFloat32(at + 59, true);
    pitch[i] = view.getFloat32(at + 63, true);
    yaw[i] = view.getFloat32(at + 67, true);
    rpm0[i] = view.getUint16(at + 71, true);
    rpm1[i] = view.getUint16(at + 73, true);
    rpm2[i] = view.getUint16(at + 75, true);
    rpm3[i] = view.getUint16(at + 77, true);
    satellites[i] = view.getUint8(at + 79);
    temp0[i] = view.getInt16(at + 80, true);
    temp1[i] = view.getInt16(at + 82, true);
    temp2[i] = view.getInt16(at + 84, true);
    temp3[i] = view.getInt16(at + 86, true);
    voltage[i] = view.getFloat32(at + 88, true);
    current[i] = view.getFloat32(at + 92, true);
    charge[i] = view.getUint8(at + 96);
    odometer[i] = view.getInt32(at + 97, true);
    faults[i] = view.getUint32(at + 101, true);
    checksum[i] = view.getUint16(at + 105, true);
  }
  // prettier-ignore
  return numberColumns(
    version, sequence, time, mode, latitude, longitude, altitude, vx, vy, vz, ax, ay, az, gear, roll, pitch, yaw,
    rpm0, rpm1, rpm2, rpm3, satellites, temp0, temp1, temp2, temp3, voltage, current, charge, odometer, faults, checksum,
  );
}

export const packets = (): Operations => ({ toTable: readPackets });

/** Adds up six fields of every packet, or changes four. */
export interface InPlace {
  read(bytes: Uint8Array): number;
  write(bytes: Uint8Array): Uint8Array;
}

export const inPlace = (): InPlace => ({
  read(bytes) {
    const view = viewOf(bytes);
    let sum = 0;
    for (let at = 0; at < bytes.length; at += PACKET_SIZE) {
      sum +=
        view.getUint32(at + 1, true) +
        view.getFloat64(at + 14, true) +
        view.getFloat32(at + 30, true) +
        view.getUint16(at + 75, true) +
        view.getInt16(at + 82, true) +
        view.getUint8(at + 96);
    }
    return sum;
  },
  write(bytes) {
    const view = viewOf(bytes);
    for (let i = 0, at = 0; at < bytes.length; i++, at += PACKET_SIZE) {
      view.setUint32(at + 1, i, true);
      view.setFloat64(at + 5, i / 8, true);
      view.setFloat32(at + 88, view.getFloat32(at + 92, true), true);
      view.setUint16(at + 105, i & 0xffff, true);
    }
    return bytes;
  },
});
