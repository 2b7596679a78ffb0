/** Values that are dear to make, each kept for as long as the object that it belongs to. */
export class Memo<Value> {
  private readonly byOwner = new WeakMap<object, Map<string | number, Value>>();

  get(owner: object, key: string | number, make: () => Value): Value {
    let known = this.byOwner.get(owner);
    if (!known) this.byOwner.set(owner, (known = new Map<string | number, Value>()));
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = make()));
    return value;
  }
}

/** The value for the last key that was asked for, where the same question tends to come again. */
export class LastAnswer<Value> {
  private last?: { readonly key: readonly unknown[]; readonly value: Value };

  get(key: readonly unknown[], make: () => Value): Value {
    if (!this.last?.key.every((part, at) => part === key[at])) this.last = { key, value: make() };
    return this.last.value;
  }
}
