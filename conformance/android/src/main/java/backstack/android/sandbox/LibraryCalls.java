package backstack.android.sandbox;

import static org.objectweb.asm.Opcodes.ASM9;

import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Redirects the calls of Java's library that read the real clock, or that only Android has. */
final class LibraryCalls extends ClassVisitor {
  private static final Set<String> OWNERS = Set.of("java/lang/System", "java/util/LinkedHashMap");
  private static final int CLASS_CONSTANT = 7;

  LibraryCalls(ClassVisitor next) {
    super(ASM9, next);
  }

  /** Most classes name none of the owners, and are loaded faster unparsed. */
  static boolean appearIn(ClassReader reader) {
    char[] buffer = new char[reader.getMaxStringLength()];
    for (int constant = 1; constant < reader.getItemCount(); constant++) {
      int offset = reader.getItem(constant);
      if (offset > 0
          && reader.readByte(offset - 1) == CLASS_CONSTANT
          && OWNERS.contains(reader.readUTF8(offset, buffer))) {
        return true;
      }
    }
    return false;
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String name, String descriptor, String signature, String[] exceptions) {
    MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
    return new MethodVisitor(ASM9, next) {
      @Override
      public void visitMethodInsn(
          int opcode, String owner, String method, String type, boolean isInterface) {
        switch (OWNERS.contains(owner) ? method : "") {
          case "currentTimeMillis", "nanoTime" ->
              next.visitMethodInsn(opcode, Type.getInternalName(Clock.class), method, type, false);
          case "arraycopy" ->
              next.visitMethodInsn(
                  opcode, owner, method, "(Ljava/lang/Object;ILjava/lang/Object;II)V", false);
          case "eldest" -> next.visitMethodInsn(opcode, owner, "firstEntry", type, false);
          default -> next.visitMethodInsn(opcode, owner, method, type, isInterface);
        }
      }
    };
  }
}
