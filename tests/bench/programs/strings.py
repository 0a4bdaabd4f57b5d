def main():
    inside, count = False, 0
    for character in "the quick brown fox, " * 2**17:
        if "a" <= character <= "z":
            if not inside:
                inside, count = True, count + 1
        else:
            inside = False
    return count
