/** The source's types, and which field an offset into one of them is. */
@NullMarked
package dev.unknot.ir.type;

import org.jspecify.annotations.NullMarked;
