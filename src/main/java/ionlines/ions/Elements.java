package ionlines.ions;

import java.util.List;
import java.util.stream.IntStream;

/** The chemical symbols. */
final class Elements {
    private static final List<String> SYMBOLS = List.of(
            ("H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y"
                            + " Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb"
                            + " Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md"
                            + " No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og")
                    .split(" ", -1));

    private Elements() {}

    /** Returns the atomic number, whatever the letters' case, or zero. */
    static int number(String symbol) {
        return IntStream.rangeClosed(1, SYMBOLS.size())
                .filter(z -> symbol(z).equalsIgnoreCase(symbol))
                .findFirst()
                .orElse(0);
    }

    static String symbol(int z) {
        return SYMBOLS.get(z - 1);
    }

    static int count() {
        return SYMBOLS.size();
    }
}
