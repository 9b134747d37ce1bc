"""A program of any length, in Ferrule and line for line in C. Both print the same number."""

from string import Template

FERRULE_UNIT = Template("""\
struct Stats$n { low: int, high: int, total: int }

function scan$n(values: [int], bias: int) -> Stats$n {
    var stats = Stats$n { low: values[0], high: values[0], total: 0 };
    for i in 0..#values {
        let value = values[i] * $a + bias;
        if value < stats.low {
            stats.low = value;
        } else if value > stats.high {
            stats.high = value;
        }
        stats.total += value % $b;
    }
    return stats;
}

function mix$n(values: &[int], seed: int) -> int {
    let stats = scan$n(values, seed % $a);
    var rest = stats.high - stats.low + stats.total;
    var steps = 0;
    while rest > 1 && steps < $b {
        rest = rest % 2 == 0 ? rest / 2 : 3 * rest + 1;
        steps++;
    }
    let scaled = float(steps) * $a.5 + float(stats.total) / $b.0;
    values[seed % #values] = (rest ^ steps << 3) & 1023;
    return (seed * 31 + int(scaled) + rest) % 1000003;
}

""")

C_UNIT = Template("""\
typedef struct { long low, high, total; } Stats$n;

Stats$n scan$n(const long *values, long count, long bias) {
    Stats$n stats = { .low = values[0], .high = values[0], .total = 0 };
    for (long i = 0; i < count; i++) {
        long value = values[i] * $a + bias;
        if (value < stats.low) {
            stats.low = value;
        } else if (value > stats.high) {
            stats.high = value;
        }
        stats.total += value % $b;
    }
    return stats;
}

long mix$n(long *values, long count, long seed) {
    Stats$n stats = scan$n(values, count, seed % $a);
    long rest = stats.high - stats.low + stats.total;
    long steps = 0;
    while (rest > 1 && steps < $b) {
        rest = rest % 2 == 0 ? rest / 2 : 3 * rest + 1;
        steps++;
    }
    double scaled = (double)steps * $a.5 + (double)stats.total / $b.0;
    values[seed % count] = (rest ^ steps << 3) & 1023;
    return (seed * 31 + (long)scaled + rest) % 1000003;
}

""")

# A unit also has one line in `main`.
LINES_PER_UNIT = FERRULE_UNIT.template.count("\n") + 1


def units(template: Template, count: int) -> str:
    return "".join(template.substitute(n=n, a=n % 89 + 2, b=n % 53 + 7) for n in range(count))


def ferrule_source(lines: int) -> str:
    count = lines // LINES_PER_UNIT
    return (
        units(FERRULE_UNIT, count)
        + "function main() {\n    var values = [3, 1, 4, 1, 5, 9, 2, 6];\n    var seed = 1;\n"
        + "".join(f"    seed = mix{n}(&values, seed);\n" for n in range(count))
        + "    println(seed);\n}\n"
    )


def c_source(lines: int) -> str:
    count = lines // LINES_PER_UNIT
    return (
        "#include <stdio.h>\n"
        + units(C_UNIT, count)
        + "int main(void) {\n    long values[] = {3, 1, 4, 1, 5, 9, 2, 6};\n    long seed = 1;\n"
        + "".join(f"    seed = mix{n}(values, 8, seed);\n" for n in range(count))
        + '    printf("%ld\\n", seed);\n}\n'
    )
