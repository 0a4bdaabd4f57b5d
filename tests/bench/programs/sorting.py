# Linked lists of pairs, as in the other program. Its tail calls are loops here.


def halves(rest):
    a = b = None
    while rest:
        x, rest = rest
        a, b = b, (x, a)
    return a, b


def merge(a, b):
    if a is None:
        return b
    if b is None:
        return a
    return (a[0], merge(a[1], b)) if a[0] <= b[0] else (b[0], merge(a, b[1]))


def sort(items):
    if items is None or items[1] is None:
        return items
    a, b = halves(items)
    return merge(sort(a), sort(b))


def main():
    items, seed = None, 1
    for _ in range(50000):
        items, seed = (seed, items), seed * 48271 % 2147483647
    rest, total = sort(items), 0
    while rest:
        x, rest = rest
        total = (total * 31 + x) % 1000003
    return total
