def build(n):
    return None if n == 0 else (build(n - 1), build(n - 1))


def size(tree):
    if tree is None:
        return 1
    left, right = tree
    return size(left) + size(right) + 1


def main():
    return sum(size(build(16)) for _ in range(16))
