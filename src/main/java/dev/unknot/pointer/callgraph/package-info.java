/** Who calls whom, found while the constraints are solved, and where execution starts. */
@NullMarked
package dev.unknot.pointer.callgraph;

import org.jspecify.annotations.NullMarked;
