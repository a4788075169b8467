/** A map that forgets the entry written longest ago, so that no sender can make it grow. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
	/**
	 * A new iterator would step over the hole that each eviction has left, which is slow in a large map.
	 * This one goes on from the last eviction. All that it has passed are gone, so its next key is the oldest.
	 */
	private oldest?: Iterator<Key>;
	/** An iterator that stands still keeps every table alive that the map has outgrown since. */
	private writesSinceEviction = 0;

	constructor(private readonly capacity: number) {
		super();
	}

	override set(key: Key, value: Value): this {
		this.delete(key);
		if (this.size >= this.capacity) {
			this.delete((this.oldest ??= this.keys()).next().value as Key);
			this.writesSinceEviction = 0;
		} else if (++this.writesSinceEviction > this.capacity) this.oldest = undefined;
		return super.set(key, value);
	}
}
