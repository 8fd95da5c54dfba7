/**
 * Refines the cycles of the wait-for graph, lazily. A cycle goes in; a ring of threads in their
 * calling contexts comes out, or the reason why there is none.
 */
@NullMarked
package dev.unknot.evidence.refinement;

import org.jspecify.annotations.NullMarked;
