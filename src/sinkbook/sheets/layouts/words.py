"""The words by which layouts are recognised, in English, Spanish, Portuguese, French and Indonesian.

All are compared by `cells.key` or `cells.tokens`, so case, accents and punctuation do not count.
"""

from sinkbook.sheets.columns.cells import keys_of

NUMBER = keys_of("id, no, n, nr, nro, num, nb, number, numero, nomor, code, cod, codigo, kode, name, nombre, nome, nom")


def _numbered(nouns: str) -> set[str]:
    named = keys_of(nouns)
    return named | {joined for noun in named for mark in NUMBER for joined in (noun + mark, mark + noun)}


PLOT = keys_of("plot, parcela, parc, p, pl, pm, pp, ppm, um, ua, placette, parcelle, petak, pu, transect, transecto")
STEM = keys_of(
    "stem, stems, trunk, fuste, fustes, tallo, tallos, tronco, eje, rebrote, broto, perfilho, tige, tiges, brin, batang"
)
STRATUM = keys_of("stratum, strata, estrato, strate")
#: Land that has an area of its own, and may be pooled into strata.
STAND = _numbered("stand, rodal, talhao, lote, compartment, peuplement, tegakan")
#: Places that hold plots, and are never part of one.
ABOVE_PLOTS = STAND | _numbered(
    "site, farm, estate, village, location, locality, finca, predio, hacienda, vereda, localidad, fazenda, "
    "propriedade, localidade, ferme, localite, lokasi, desa, kebun"
)
#: Places that usually hold plots, and in some inventories are parts of a plot.
ABOVE_OR_IN_PLOTS = _numbered("block, bloque, bloco, bloc, blok, sitio, local, zone, zona, sector, setor, secteur")
SITES = ABOVE_PLOTS | ABOVE_OR_IN_PLOTS
SUBPLOT = _numbered(
    "subplot, subparcela, sous placette, sous parcelle, sub petak, anak petak, quadrat, cuadrante, quadrante, subunidad"
)
SIZE = keys_of(
    "size, area, dimensions, tamano, dimensiones, tamanho, dimensoes, taille, surface, superficie, ukuran, luas, "
    "dimension, dimensao, dimensi, medidas"
)
LENGTH = keys_of("length, largo, comprimento, longueur, panjang")
WIDTH = keys_of("width, ancho, largura, largeur, lebar")
DATE = keys_of("date, fecha, data, tanggal, year, ano, annee, tahun")
CROWN = keys_of("crown, canopy, copa, houppier, couronne, tajuk")

_MANY = (
    "stems, trees, individuals, plants, fustes, tallos, arboles, individuos, pies, plantas, arvores, tiges, arbres, "
    "individus, ind"
)
_HOW_MANY = "n, no, nr, nro, num, nb, number, count, numero, cantidad, cant, quantidade, qtd, qtde, nombre"
COUNT = (
    keys_of(
        "count, stem count, tree count, tally, frequency, freq, quantity, abundance, cantidad, conteo, frecuencia, "
        "abundancia, quantidade, qtd, qtde, contagem, frequencia, effectif, frequence, jumlah, jumlah batang, "
        "jumlah pohon, jumlah individu, frekuensi"
    )
    | {how + what for how in keys_of(_HOW_MANY) for what in keys_of(_MANY)}
) - keys_of("no ind, n ind, num ind, nr ind, nro ind, numero ind, nombre ind")

#: In the name of a sheet that carries on the main sheet of trees.
MORE_TREES = keys_of(
    "recruits, recruit, recruitment, ingrowth, new, more, cont, continued, reclutas, ingresos, nuevos, continuacion, "
    "ingressos, recrutas, novas, novos, continuacao, recrues, recrutement, nouveaux, suite, rekrut, baru, lanjutan"
)
#: In the name of a sheet whose rows are not simply more live trees of the same plots.
OTHER_TREES = keys_of(
    "dead, snags, stumps, felled, regeneration, regen, saplings, seedlings, shrubs, qa, qc, check, control, audit, "
    "example, template, copy, old, backup, muertos, muertas, tocones, regeneracion, latizales, brinzales, arbustos, "
    "ejemplo, plantilla, copia, remedicion, mortas, mortos, regeneracao, exemplo, modelo, morts, exemple, modele, "
    "copie, controle, mati, pancang, semai, tiang, contoh, salinan"
)
