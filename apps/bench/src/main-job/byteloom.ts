// A module of its own, so that only Byteloom's process loads it.
export { meanDelays } from '@byteloom/examples/flights/delays';
