import type { Failure } from './failure.js';

export interface Edge {
  readonly to: Vertex;
  /** Whether `to` needs this vertex to succeed, or only to be over. */
  needs: boolean;
  next: Edge | undefined;
}

/** A point in the dependency graph. One that is not a task joins many edges into one. */
export class Vertex {
  /** How many things it waits for. It starts at one, which its creator removes once all edges are in place. */
  pending = 1;
  /** Its successors, latest first. */
  edges: Edge | undefined = undefined;
  failure: Failure | undefined = undefined;
  /** Whether it and all before it are over. A cancelled task is not until its predecessors are, to keep the order. */
  retired = false;
  /** What it depends on, kept only for a trace. */
  causes: Vertex[] | undefined = undefined;

  /** Whether a new reader of its output must be refused. */
  get tainted(): boolean {
    return this.failure !== undefined && !this.failure.seen;
  }
}

/** A vertex that calls back once all its predecessors are over. */
export class Barrier extends Vertex {
  constructor(readonly passed: () => void) {
    super();
  }
}

/** Adds an edge unless it is there already. All the edges into one vertex are added together. */
export function addEdge(from: Vertex, to: Vertex, needs: boolean): void {
  const { edges } = from;
  if (edges !== undefined && edges.to === to) edges.needs ||= needs;
  else {
    from.edges = { to, needs, next: edges };
    to.pending++;
  }
}

/** Removes the vertex's edges and returns them, earliest first. */
export function takeEdges(vertex: Vertex): Edge | undefined {
  let reversed: Edge | undefined;
  for (let edge = vertex.edges, next; edge !== undefined; edge = next) {
    next = edge.next;
    edge.next = reversed;
    reversed = edge;
  }
  vertex.edges = undefined;
  return reversed;
}
