/** The rules for locks that are not released, or released when not held. */
@NullMarked
package dev.unknot.rules.misuse;

import org.jspecify.annotations.NullMarked;
