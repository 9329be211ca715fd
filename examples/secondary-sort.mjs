// Goes through each sensor's readings in order of time, without ever holding a sensor's readings in memory.
// Usage: node examples/secondary-sort.mjs
import { createContext, HashPartitioner } from 'kindling-rdd';

const SENSORS = ['attic', 'cellar', 'garden'];
const MINUTES = 10_000;

const sc = createContext();
// The readings arrive in no order. Each sensor's value jumps once.
const readings = sc.range(0, SENSORS.length * MINUTES).map((n) => {
  const sensor = n % SENSORS.length;
  const minute = (Math.floor(n / SENSORS.length) * 7919) % MINUTES;
  const value = Math.sin(minute / 500) + (minute >= 2500 * (sensor + 1) ? 4 + sensor : 0);
  return [[SENSORS[sensor], minute], value];
});

// The key is [sensor, minute]. The sensor alone picks the partition, and the whole key gives the order within it.
const byName = new HashPartitioner(sc.defaultParallelism);
const bySensor = { numPartitions: byName.numPartitions, getPartition: ([sensor]) => byName.getPartition(sensor) };

const jumps = readings.repartitionAndSortWithinPartitions(bySensor).mapPartitions(function* (rows) {
  let previous;
  for (const [[sensor, minute], value] of rows) {
    const change = previous?.sensor === sensor ? value - previous.value : 0;
    if (Math.abs(change) > 1) yield `${sensor} jumped by ${change.toFixed(1)} at minute ${minute}`;
    previous = { sensor, value };
  }
});

for (const line of (await jumps.collect()).sort()) console.log(line);
await sc.stop();
