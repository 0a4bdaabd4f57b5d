//! Subtyping against many products at once, where boxes are cut in the middle, agrees with enumeration.

use fastrand::Rng;
use setwise_types::{Exhausted, Field, Namespace, Record, Type, Types};

const SEEDS: u64 = 240;
/// Each column holds the numbers below this.
const SIDE: usize = 8;

/// For each column, a bit for each number in it.
type Product = [u8; 3];
type Point = [usize; 3];

fn holds(product: &Product, point: Point) -> bool {
    product
        .iter()
        .zip(point)
        .all(|(column, number)| column >> number & 1 == 1)
}

fn points() -> impl Iterator<Item = Point> {
    (0..SIDE.pow(3)).map(|index| [index % SIDE, index / SIDE % SIDE, index / SIDE / SIDE])
}

/// Cuts a product into so many pieces, which then cover it with nothing to spare.
fn shatter(rng: &mut Rng, whole: Product, count: usize) -> Vec<Product> {
    let mut pieces = vec![whole];
    while pieces.len() < count {
        let index = rng.usize(..pieces.len());
        let column = rng.usize(..3);
        let mut half = pieces[index];
        half[column] &= rng.u8(..);
        if half[column] != 0 && half != pieces[index] {
            pieces[index][column] ^= half[column];
            pieces.push(half);
        }
    }
    rng.shuffle(&mut pieces);
    pieces
}

/// The seed chooses the constructor, and whether the numbers are bare or each wrapped in a pair.
fn type_of(types: &mut Types, product: &Product, seed: u64) -> Type {
    let columns = product.map(|column| {
        let numbers = (0..SIDE).filter(|number| column >> number & 1 == 1);
        let numbers: Vec<Type> = numbers.map(|number| types.integer(number.into())).collect();
        let union = types.union_all(&numbers);
        if seed % 4 == 3 {
            types.pair(union, Type::NIL)
        } else {
            union
        }
    });
    match seed % 3 {
        0 => types.element(columns[0], columns[1], columns[2]),
        1 => types.prepend(&columns[..2], columns[2]),
        _ => {
            let labels = ["x", "y", "z"].map(|label| types.name(Namespace::NONE, label));
            let fields = labels
                .into_iter()
                .zip(columns.map(Field::required))
                .collect();
            types.record(&Record {
                fields,
                others: Type::EMPTY,
            })
        }
    }
}

#[test]
fn subtyping_with_many_negated_products_agrees_with_enumeration() -> Result<(), Exhausted> {
    let mut verdicts = [0, 0];
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let count = if rng.bool() {
            rng.usize(17..=40)
        } else {
            rng.usize(17..=300)
        };
        let whole = [u8::MAX; 3];
        let mut holes = shatter(&mut rng, whole, count);
        // Some holes grow over their neighbours, and a few shrink.
        for _ in 0..count / 4 {
            holes[rng.usize(..count)][rng.usize(..3)] |= 1 << rng.usize(..SIDE);
        }
        for _ in 0..rng.usize(..4) {
            holes[rng.usize(..count)][rng.usize(..3)] &= rng.u8(..);
        }

        let mut types = Types::new();
        let small = type_of(&mut types, &whole, seed);
        let members: Vec<Type> = holes
            .iter()
            .map(|hole| type_of(&mut types, hole, seed))
            .collect();
        let large = types.union_all(&members);
        let left_over: Vec<Point> = points()
            .filter(|&point| !holes.iter().any(|hole| holds(hole, point)))
            .collect();
        assert_eq!(
            types.is_subtype(small, large)?,
            left_over.is_empty(),
            "seed {seed}"
        );
        verdicts[usize::from(left_over.is_empty())] += 1;

        let singletons: Vec<Type> = left_over
            .iter()
            .map(|point| type_of(&mut types, &point.map(|number| 1 << number), seed))
            .collect();
        let expected = types.union_all(&singletons);
        let outside = types.difference(small, large);
        assert!(types.are_equivalent(outside, expected)?, "seed {seed}");
    }
    assert!(verdicts[0].min(verdicts[1]) > SEEDS / 5, "{verdicts:?}");
    Ok(())
}
