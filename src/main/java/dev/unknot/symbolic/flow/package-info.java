/** Follows a property along one function's paths, with the facts that each path has met. */
@NullMarked
package dev.unknot.symbolic.flow;

import org.jspecify.annotations.NullMarked;
