/* Zeroed memory that goes back to the system when freed, and hints to the processor. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define ftq_prefetch(address) __builtin_prefetch(address)

/* The address sanitizer watches only what malloc hands out. */
#ifdef __SANITIZE_ADDRESS__
#define FTQ_LARGE ((size_t)-1)
#else
#define FTQ_LARGE ((size_t)1 << 18)
#endif

/* A block under the size of a huge page gets all its pages in one call. Page by page, each costs a fault, and
   two if it is read before it is written. A system that does not know this advice ignores it. */
static inline void ftq_populate(void *pages, size_t size) {
#ifdef __linux__
    const int populate_write = 23; /* MADV_POPULATE_WRITE, which older headers lack */
    if (size <= (size_t)1 << 21) madvise(pages, size, populate_write);
#endif
}

static inline void *ftq_allocate(size_t size) {
    if (size < FTQ_LARGE) return calloc(size + !size, 1);
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) return NULL;
#ifdef MADV_HUGEPAGE
    /* Tables are read at random: with small pages, most of the time goes to finding the page. */
    madvise(pages, size, MADV_HUGEPAGE);
#endif
    ftq_populate(pages, size);
    return pages;
}

static inline void ftq_free(void *pages, size_t size) {
    if (size < FTQ_LARGE) free(pages);
    else munmap(pages, size);
}

/* Grow, keeping the contents. On failure the old memory stands. */
static inline void *ftq_grow(void *pages, size_t size, size_t new_size) {
#ifdef MREMAP_MAYMOVE
    if (size >= FTQ_LARGE) {
        void *moved = mremap(pages, size, new_size, MREMAP_MAYMOVE);
        if (moved == MAP_FAILED) return NULL;
        ftq_populate(moved, new_size);
        return moved;
    }
#endif
    void *copy = ftq_allocate(new_size);
    if (copy) {
        memcpy(copy, pages, size);
        ftq_free(pages, size);
    }
    return copy;
}
