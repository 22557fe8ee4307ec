package backstack.kit.loader;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Redirects the calls of {@link System} that a JVM lacks, or that read the machine's clock. */
final class SystemCalls extends MethodVisitor {
  private static final String ARRAY_COPY = "(Ljava/lang/Object;ILjava/lang/Object;II)V";

  SystemCalls(MethodVisitor next) {
    super(Opcodes.ASM9, next);
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String descriptor, boolean isInterface) {
    boolean isSystem = owner.equals("java/lang/System");
    if (isSystem && name.equals("arraycopy")) {
      // Android has an overload for each kind of array.
      super.visitMethodInsn(opcode, owner, name, ARRAY_COPY, false);
    } else if (isSystem && name.equals("currentTimeMillis")) {
      super.visitMethodInsn(opcode, "android/os/SystemClock", "uptimeMillis", descriptor, false);
    } else {
      super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }
  }
}
