package ionlines.release;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The members of the classes that docs/library.md offers, and of the types in their signatures. */
final class LibraryFacts {
    private static final Pattern OFFERED = Pattern.compile("`([a-z]+\\.[A-Z]\\w*)`");

    private final Set<Class<?>> seen = new HashSet<>();
    private final Set<String> facts = new TreeSet<>();

    private LibraryFacts() {}

    static Set<String> of(Path page) throws IOException, ClassNotFoundException {
        LibraryFacts library = new LibraryFacts();
        for (String row : Files.readAllLines(page)) {
            Matcher name = OFFERED.matcher(row.startsWith("| `") ? row.split("\\|", -1)[1] : "");
            while (name.find()) {
                library.visit(Class.forName("ionlines." + name.group(1)));
            }
        }
        return library.facts;
    }

    private void visit(Type type) {
        if (type instanceof ParameterizedType generic) {
            visit(generic.getRawType());
            Stream.of(generic.getActualTypeArguments()).forEach(this::visit);
        } else if (type instanceof WildcardType wildcard) {
            Stream.of(wildcard.getUpperBounds()).forEach(this::visit);
        } else if (type instanceof Class<?> array && array.isArray()) {
            visit(array.getComponentType());
        } else if (type instanceof Class<?> own
                && own.getName().startsWith("ionlines.")
                && Modifier.isPublic(own.getModifiers())
                && seen.add(own)) {
            describe(own);
        }
    }

    private void describe(Class<?> type) {
        // A method that an interface gains breaks those who implement it, so these are one fact.
        Set<String> toImplement = new TreeSet<>();
        add(type, type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class");
        Stream.of(type.getGenericInterfaces()).forEach(parent -> add(type, "implements " + names(parent)));
        Stream.of(type.getClasses()).forEach(this::visit);
        for (Constructor<?> constructor : type.getConstructors()) {
            add(type, "new" + signature(constructor));
        }
        for (var field : type.getFields()) {
            add(type, declaration(field, field.getGenericType()));
        }
        for (Method method : type.getMethods()) {
            if (method.getDeclaringClass().getName().startsWith("ionlines.")
                    && !method.isSynthetic()
                    && !ofEveryObject(method)) {
                add(type, declaration(method, method.getGenericReturnType()) + signature(method));
                if (Modifier.isAbstract(method.getModifiers())) {
                    toImplement.add(method.getName());
                }
            }
        }
        if (!toImplement.isEmpty() && !type.isSealed()) {
            add(type, "is implemented by " + String.join(", ", toImplement));
        }
    }

    private static boolean ofEveryObject(Method method) {
        return Set.of("equals", "hashCode", "toString").contains(method.getName());
    }

    private String declaration(Member member, Type type) {
        return (Modifier.isStatic(member.getModifiers()) ? "static " : "") + names(type) + " " + member.getName();
    }

    private String signature(Executable member) {
        String thrown = names(member.getGenericExceptionTypes());
        return "(" + names(member.getGenericParameterTypes()) + ")" + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private String names(Type... types) {
        Stream.of(types).forEach(this::visit);
        return Stream.of(types).map(LibraryFacts::name).collect(Collectors.joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\b(ionlines|java\\.lang|java\\.util)\\.", "");
    }

    private void add(Class<?> type, String fact) {
        facts.add(name(type) + ": " + fact);
    }
}
