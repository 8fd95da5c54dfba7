/** The rules for locks that are not released, or released when not held. */
@NullMarked
package dev.unknot.check.misuse;

import org.jspecify.annotations.NullMarked;
