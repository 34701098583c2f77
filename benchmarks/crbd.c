/* CRBD's bootstrap filter, written directly for speed: the limit against which compiled code is measured.
 *
 *   cc -O3 -march=native crbd.c -lm -o crbd && ./crbd BRANCHES PARTICLES SEED
 *
 * BRANCHES holds rho, and then "parent-age age is-leaf" for each branch in the order of examples/crbd.ppl.
 * It prints log Z and the posterior mean of the birth rate. A particle is two doubles, since its place in
 * the tree is the loop counter, and systematic resampling follows every branch.
 */

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  double birth, death;
} Particle;

/* xoshiro256+ (Blackman and Vigna), seeded through splitmix64. */
static uint64_t state[4];

static void seed(uint64_t x) {
  for (int i = 0; i < 4; i++) {
    uint64_t z = x += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    state[i] = z ^ z >> 31;
  }
}

static inline uint64_t random_bits(void) {
  uint64_t bits = state[0] + state[3], shifted = state[1] << 17;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = state[3] << 45 | state[3] >> 19;
  return bits;
}

static inline double to_unit(uint64_t bits) { return (double)(int64_t)(bits >> 11) * 0x1p-53; }

static inline double uniform(void) { return to_unit(random_bits()); }

/* The ziggurat (Marsaglia and Tsang): layers of equal area under exp(-x). Layer 0 includes the tail. */
enum { LAYERS = 256 };
static const double TAIL = 7.69711747013104972;
static double width[LAYERS + 1], height[LAYERS + 1];

static void build_ziggurat(void) {
  double area = (TAIL + 1) * exp(-TAIL);
  width[0] = TAIL + 1;
  width[1] = TAIL;
  for (int i = 2; i < LAYERS; i++) width[i] = -log(exp(-width[i - 1]) + area / width[i - 1]);
  for (int i = 0; i <= LAYERS; i++) height[i] = exp(-width[i]);
}

static inline double exponential(void) {
  for (;;) {
    uint64_t bits = random_bits();
    int layer = bits >> 3 & (LAYERS - 1); /* The generator's lowest three bits are weak. */
    double x = to_unit(bits) * width[layer];
    if (x < width[layer + 1]) return x;
    if (layer == 0) return TAIL - log(1 - uniform());
    if (height[layer] + uniform() * (height[layer + 1] - height[layer]) < exp(-x)) return x;
  }
}

static double rho;

static bool is_detected(double age, double mean_wait, double split_chance) {
  for (;;) {
    age -= exponential() * mean_wait;
    if (age < 0) return uniform() < rho;
    if (uniform() >= split_chance) return false;
    if (is_detected(age, mean_wait, split_chance)) return true;
  }
}

/* The weight, not its logarithm, of one branch. */
static inline double weigh(Particle p, double from, double until, bool is_leaf) {
  double weight = is_leaf ? rho : p.birth;
  double birth_wait = 1 / p.birth, event_wait = 1 / (p.birth + p.death);
  for (double age = from; (age -= exponential() * birth_wait) > until; weight *= 2)
    if (is_detected(age, event_wait, p.birth * event_wait)) return 0;
  return weight * exp(-p.death * (from - until));
}

int main(int argc, char **argv) {
  FILE *branches = argc == 4 ? fopen(argv[1], "r") : NULL;
  long count = branches ? atol(argv[2]) : 0;
  if (count < 1 || fscanf(branches, "%lf", &rho) != 1) {
    fputs("usage: crbd BRANCHES PARTICLES SEED\n", stderr);
    return 1;
  }
  seed(strtoull(argv[3], NULL, 10));
  build_ziggurat();

  Particle *particles = malloc(count * sizeof(Particle)), *next = malloc(count * sizeof(Particle));
  double *cumulative = malloc(count * sizeof(double));
  if (!particles || !next || !cumulative) {
    fputs("out of memory\n", stderr);
    return 1;
  }
  /* Both priors are Gamma distributions of shape 1. */
  for (long i = 0; i < count; i++) {
    particles[i].birth = exponential();
    particles[i].death = 0.5 * exponential();
  }

  double log_z = 0, from, until;
  int is_leaf, species = 0;
  while (fscanf(branches, "%lf %lf %d", &from, &until, &is_leaf) == 3) {
    double total = 0;
    for (long i = 0; i < count; i++) cumulative[i] = total += weigh(particles[i], from, until, is_leaf);
    if (total == 0) {
      puts("-inf nan");
      return 0;
    }
    log_z += log(total / count);
    species += is_leaf;

    double spacing = total / count, offset = uniform();
    for (long i = 0, parent = 0; i < count; i++) {
      while (parent < count - 1 && cumulative[parent] <= (i + offset) * spacing) parent++;
      next[i] = particles[parent];
    }
    Particle *spent = particles;
    particles = next;
    next = spent;
  }

  double births = 0;
  for (long i = 0; i < count; i++) births += particles[i].birth;
  printf("%.6f %.6f\n", log_z + (species - 1) * log(2) - lgamma(species + 1), births / count);
  return 0;
}
