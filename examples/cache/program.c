/* A small stock-keeping program without a C library, so that its trace holds nothing else.
 * docs/memory.md has the commands that trace it. ITEMS and ORDERS set its size and length. */
#ifndef ITEMS
#define ITEMS 192
#endif
#ifndef ORDERS
#define ORDERS 500
#endif
#define BUCKETS (ITEMS / 2)
#define HISTORY 256

typedef unsigned int u32;

struct item {
  u32 key, next, stock, price; /* Searches read only this half. */
  u32 sold, revenue, supplier, flags;
};

static struct item items[ITEMS + 1];
static u32 buckets[BUCKETS], heap[ITEMS], heap_size, crc_table[256], totals[16][16];
unsigned char journal[HISTORY * 8];
static u32 journal_end, seed = 1;

u32 next_random(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  return seed ^= seed << 5;
}

u32 key_of(u32 number) { return number * 2654435761u ^ number >> 3; }

/* A few items are asked for far more often than the rest. */
u32 popular_item(void) {
  u32 a = next_random() % ITEMS, b = next_random() % ITEMS;
  return 1 + a * b / ITEMS;
}

void insert(u32 number) {
  struct item *item = &items[number];
  u32 *head = &buckets[(item->key = key_of(number)) % BUCKETS];
  item->stock = 4 + number % 9;
  item->price = 10 + next_random() % 990;
  item->supplier = number % 16;
  item->next = *head;
  *head = number;
}

struct item *find(u32 key) {
  u32 at = buckets[key % BUCKETS];
  while (at && items[at].key != key) at = items[at].next;
  return &items[at];
}

void push(u32 number) {
  u32 at = heap_size++;
  for (; at && items[heap[(at - 1) / 2]].price < items[number].price; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = number;
}

u32 pop(void) {
  u32 top = heap[0], last = heap[--heap_size], at = 0;
  for (u32 child; (child = 2 * at + 1) < heap_size; at = child) {
    if (child + 1 < heap_size && items[heap[child + 1]].price > items[heap[child]].price) child++;
    if (items[heap[child]].price <= items[last].price) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return top;
}

void make_crc_table(void) {
  for (u32 byte = 0; byte < 256; byte++) {
    u32 crc = byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320u : 0);
    crc_table[byte] = crc;
  }
}

u32 checksum(u32 crc, u32 word) {
  for (int byte = 0; byte < 4; byte++, word >>= 8) crc = crc >> 8 ^ crc_table[(crc ^ word) & 255];
  return crc;
}

void write_number(u32 value) {
  do journal[journal_end++ % sizeof journal] = '0' + value % 10;
  while (value /= 10);
  journal[journal_end++ % sizeof journal] = ' ';
}

u32 discounted(u32 price, u32 amount) {
  if (amount > 3) return price * amount * 85 / 100;
  if (price > 700) return price * amount * 95 / 100;
  return price * amount;
}

void reorder(struct item *item) {
  if (item->flags & 1) return;
  item->flags |= 1;
  push(item - items);
}

void deliver(void) {
  struct item *item = &items[pop()];
  item->stock += 12;
  item->flags &= ~1u;
  write_number(item->supplier);
}

u32 sell(struct item *item, u32 amount, u32 day) {
  u32 cost = discounted(item->price, amount);
  item->stock -= amount;
  item->sold += amount;
  item->revenue += cost;
  totals[item->supplier][day % 16] += cost;
  write_number(cost);
  return cost;
}

u32 serve(u32 day) {
  struct item *item = find(key_of(popular_item()));
  u32 amount = next_random() % 8;
  if (amount == 0 || amount > 5) return item->price;
  if (item->stock >= amount) return sell(item, amount, day);
  reorder(item);
  return 0;
}

u32 stock_value(void) {
  u32 value = 0;
  for (u32 number = 1; number <= ITEMS; number++) value += items[number].stock * items[number].price;
  return value;
}

u32 run(void) {
  u32 crc = 0;
  make_crc_table();
  for (u32 number = 1; number <= ITEMS; number++) insert(number);
  for (u32 order = 0; order < ORDERS; order++) {
    crc = checksum(crc, serve(order / 32));
    if (heap_size > 8) deliver();
    if (order % ITEMS == 0) crc = checksum(crc, stock_value());
  }
  return crc;
}

void _start(void) {
  run();
#ifdef __aarch64__
  __asm__ volatile("mov x8, 93; mov x0, 0; svc 0");
#else
  __asm__ volatile("syscall" : : "a"(60), "D"(0));
#endif
}
