/** A priority queue of integers, lowest priority first, that allocates only to grow. */
export class MinHeap {
  size = 0;
  private priorities = new Float32Array(1024);
  private values = new Int32Array(1024);

  push(value: number, priority: number): void {
    if (this.size === this.values.length) this.grow();
    const { priorities, values } = this;
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (priorities[parent] <= priority) break;
      priorities[hole] = priorities[parent];
      values[hole] = values[parent];
      hole = parent;
    }
    priorities[hole] = priority;
    values[hole] = value;
  }

  pop(): number {
    const { priorities, values } = this;
    const lowest = values[0];
    const size = --this.size;
    const priority = priorities[size];
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      child += +(priorities[child + 1] < priorities[child]);
      if (priorities[child] >= priority) break;
      priorities[hole] = priorities[child];
      values[hole] = values[child];
      hole = child;
    }
    priorities[hole] = priority;
    values[hole] = values[size];
    return lowest;
  }

  reprioritise(priorityOf: (value: number) => number): void {
    const count = this.size;
    this.size = 0;
    // Each push writes only below the value that is read next.
    for (let at = 0; at < count; at++) this.push(this.values[at], priorityOf(this.values[at]));
  }

  private grow(): void {
    const { priorities, values } = this;
    this.priorities = new Float32Array(2 * this.size);
    this.values = new Int32Array(2 * this.size);
    this.priorities.set(priorities);
    this.values.set(values);
  }
}
