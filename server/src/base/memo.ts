/** Values that are dear to make, each kept for as long as the object that it belongs to. */
export class Memo<Value> {
  private readonly byOwner = new WeakMap<object, Map<string | number, Value>>();

  get(owner: object, key: string | number, make: () => Value): Value {
    const known = this.byOwner.get(owner) ?? new Map<string | number, Value>();
    const value = known.get(key) ?? make();
    this.byOwner.set(owner, known.set(key, value));
    return value;
  }
}
