"""Words in a header that tip the balance, in English, Spanish, Portuguese, French and Indonesian.

They are matched against the header's words, in lower case and without accents.
"""


def _any_of(words: str) -> str:
    """Return a pattern, which `re` compiles only if a table has unread columns. A final * stands for any ending."""
    return "|".join(word.replace("*", ".*") for word in words.split())


DIAMETER = _any_of(
    "dbh* dap dapcm dapmm dhp diam* dia dn dsd cap gbh cbh pap girth circ* perimet* keliling kll lingkar"
)
HEIGHT = _any_of("height* hgt ht htot th altura* alt hauteur* haut tinggi")
#: A size that is neither the stem's diameter at breast height nor its total height, or that was worked out.
OTHER_SIZE = _any_of(
    "crown canopy copa dosel houppier couronne cime tajuk kanopi class* clase* kelas cat categor* pom hom point punto "
    "ponto basal base collar cuello colo collet pangkal area ab ba g lbds terriere vol* biomas* agb carbon* karbon "
    "com comm hcom hc comerc* commerc* komersial merch* bole fuste fustal fut tbc bebas cabang branch rama galho "
    "dom domin* hd hdom top mean avg average medi[ao] promedio moyen* rata rerata pred* model* fitted "
    "incr* growth crec* cresc* accroiss* riap bark corteza casca ecorce dist* jarak x y"
)
FURTHER_STEM = _any_of("bif* fork* fourche rebrot* brot* rejet* stem fuste tallo tige brin batang")
#: Words that say nothing of what a column holds.
NO_MEANING = _any_of("[a-z]{1,2} [0-9]+ col column* coluna colonne kolom var variable field campo champ unnamed")
NAME = _any_of("name nombre nome nom nama")
EARLIER = _any_of("prev* last old anterior ant preced* ancien* sebelum* lalu")
STATUS = _any_of(
    "status estado estatus state etat statut condi[tc]* situa* kondisi keadaan dead alive live muert* mort* viv[oa] "
    "vivant mati hidup surviv* sobreviv* superviv* survie"
)
COUNT = _any_of(
    "count* tally freq* frec* frek* qty quant* qtd* cant cantidad conteo contagem effectif* nb nbr* jumlah jml "
    "abund* stems trees fustes tallos arboles arvores individuos pies tiges arbres brins nstems ntrees nind nfustes"
)
#: What a column of small whole numbers may be, other than a count.
SCORE = _any_of(
    "qual* calid* kualitas mutu vigo* vigu* form* bentuk class* clase* kelas grade grado score note rank* cat categor* "
    "light luz lum* ilum* illum* cahaya crown copa tajuk canopy posi* pos sanid* sanit* fitosan* health kesehatan "
    "damage dano* defect* defeito* liana* cod code* codigo kode type tipo age edad idade umur estrato stratum layer "
    "month mes mois bulan day dia jour hari flag photo* foto* bark corteza"
)
#: Columns that change within a plot and leave it one plot.
WITHIN_PLOT = _any_of(
    "row line linea linha fila hilera surco ligne rang* baris jalur x y gx gy px py lx ly utm* east* north* lat* lon* "
    "coord* azim* rumbo dist* note* nota* obs* comment* coment* remar* catatan keterangan ket page pagina hoja folha "
    "time hora heure jam stem fuste tallo tige batang tree arbol arvore arbre pohon famil* gen[eu]* "
    "name* nombre nome nom"
)
CREW = _any_of("crew team cuadrilla brigada equip* regu tim observer recorder measur* anotador medidor tecnico")
PLACE = _any_of(
    "site sitio local localidad* location lokasi lieu block bloque bloco bloc blok farm finca fazenda hacienda predio "
    "ferme kebun stand rodal talhao lote compart* peuplement parcelle petak cluster conglomerado grappe klaster "
    "zon[ae] village vereda desa sector setor secteur"
)
SUBPLOT = _any_of("sub subplot* subparc* subunid* subpetak sous sousplacette quadra[tn]* cuadrante")
CENSUS = _any_of("census censo year ano anio anho annee tahun campa* monitor* inventa* medic* visit* round sensus")
SPECIES = _any_of(
    "species especie* espece* essence* spesies jenis sp spp taxon cientif* scientif* comun comum vulgar popular common "
    "vernac* lokal"
)
AREA = _any_of("area* superf* sup surf* luas size tamano tamanho taille ukuran ha hect* hekt* radi[ou]* raio rayon")
#: An area that is not one of land, or is that of more land than the row's own.
OTHER_AREA = _any_of("basal terriere dasar crown copa leaf total project proyecto projeto projet farm finca per")
RADIUS = _any_of("radi[ou]* raio rayon jari")
OF_PLOTS = _any_of("plot* parc* placette* sampl* muestr* amostr*")
OTHER_ROUND_NUMBERS = _any_of("alt* elev* msnm masl mdpl rain* precip* lluvia dens* stock* dist* x y code cod* id")
STAND = _any_of("strat* estrato stand rodal talhao lote block bloque peuplement")
SLOPE = _any_of("slope pend* decliv* inclin* pente kemiringan lereng kelerengan gradient")
PLANTING = _any_of("plant* siembra sembr* establ* tanam penanaman sown")
SURVEY = _any_of("measur* medic* mesur* ukur pengukuran survey* visit* invent* monitor* updat* actualiz* atualiz*")
