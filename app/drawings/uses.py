"""A space's use, guessed from its name and then from its shape.

The words are English, German, French, Spanish, Portuguese and Chinese, in lower case and without accents.
A star stands for the rest of a word, since German joins its nouns, and an underscore for a space.
"""

import math
import re
import unicodedata
from typing import TYPE_CHECKING

from app.model.shapes import SpaceUse

if TYPE_CHECKING:
    from shapely import Polygon

SMALLEST_ROOM = 2.0
"""Square metres."""
_WIDEST_CORRIDOR = 3.6
_CORRIDOR_SLENDERNESS = 6
_WIDEST_STUB = 1.0

# The first entry with a word in the name decides, so a lift lobby is no lift and a lecture hall no corridor.
_WORDS = [
    (
        SpaceUse.SERVICE,
        """machine_room machine_rm mach motor_room lift_motor elevator_equip* elev_equip* elev_eq
        lift_stor* stair_stor* elev_machine* elevator_machine* *maschinenraum
        machinerie maquinas 机房 機房""",
    ),
    (
        SpaceUse.ROOM,
        """lecture dining banquet sports_hall assembly_hall waiting_room waiting_rm wartezimmer
        salle_d_attente sala_de_espera""",
    ),
    (
        SpaceUse.CIRCULATION,
        """corridor* corr hallway* lobby lobbies vestibul* vest foyer passage* circulation* circ walkway
        concourse atrium airlock *flur *flure gang *verbindungsgang korridor windfang diele eingangshalle
        verkehrsflache couloir* degagement* dgt palier sas coursive pasillo* distribuidor circulacion
        corredor* circulacao atrio saguao 走廊 走道 过道 過道 通道
        连廊 门厅 大厅 大廳 前室 电梯厅 電梯廳 候梯""",
    ),
    (
        SpaceUse.LIFT,
        """lift lifts elevator* elev hoistway *aufzug* fahrstuhl* ascenseur* monte_charge* monte_malade*
        ascensor* montacarga* montacamilla* elevador* 电梯 電梯 货梯 客梯""",
    ),
    (
        SpaceUse.STAIRS,
        """stair stairs stairway* stairwell* staircase* escalator* *treppe* trh *stiege*
        escalier* esc escalera* escada* 楼梯 樓梯 扶梯""",
    ),
    (
        SpaceUse.IGNORED,
        """roof rooftop shaft* riser* void* duct ducts chase plenum open_to_below open_below lightwell
        gross_area gross_floor gfa dach dachflache dachterrasse *schacht* luftraum bgf toit toiture gaine*
        vide tremie cubierta azotea patinillo* hueco vacio ducto* telhado cobertura duto* vazio
        屋面 屋顶 屋頂 井 上空""",
    ),
    (
        SpaceUse.ROOM,
        """office* exam* consult* treatment ward clinic *buro *buero bureau* oficina* despacho* escritorio*
        health surgery theatre therapy imaging laboratory pharmacy 办公 诊室 病房""",
    ),
    (
        SpaceUse.SERVICE,
        """toil* tlt* wc wcs w_c restroom* rest_room* rr r_r washroom* lavator* lav bath bathroom* shower*
        ensuite en_suite men women mens womens gents ladies janitor* jan cleaner* custod* housekeeping hskp
        hac store stores storeroom storage stor closet* clos cupboard plant plantroom mechanical mech
        electrical elec elect switchroom server* telecom* tele comms comm data boiler utility util utl
        sluice linen waste trash refuse recyc* disposal locker* garage parking
        low_voltage oxygen medical_gas* ups batt vending
        *toilette* bad dusche* *lager lager* abstell* putz* pumi *technik technikraum technikzentrale heiz*
        hausanschluss* elektro elektroraum luftung* umkleide* mull mullraum *garage sanitar*
        *verteilung *verteiler nshv bmz rlt hwr dachboden attic
        sanitaire* douche* salle_de_bain* sdb rangement* stockage reserve menage local_technique placard*
        vestiaire* dechet* chaufferie aseo* bano* ducha* almacen* limpieza instalaciones trastero vestuario*
        residuo* banheiro* lavabo* deposito* almoxarifado arrumo* dml expurgo vestiario* area_tecnica
        卫生间 衛生間 洗手间 洗手間 厕 廁 淋浴 储藏 儲藏
        库房 仓库 配电 强电 弱电 设备 污物 污洗 清洁间 更衣""",
    ),
    (
        SpaceUse.CIRCULATION,
        """hall entrance entry landing ramp waiting wait *eingang wartebereich wartezone entree attente
        entrada acceso espera 候诊 入口""",
    ),
    (
        SpaceUse.IGNORED,
        """yard courtyard terrace* balcon* patio garden outdoor* exterior deck porch
        *terrasse* *innenhof balkon* terraza* jardin* jardim varanda 阳台 陽台 露台 庭院""",
    ),
    (SpaceUse.ROOM, "meeting conference classroom* library"),
]


def guess_use(name: str, outline: "Polygon | None" = None) -> SpaceUse:
    """`name` is all that the drawing calls it, such as its label or its layer. `outline` is in metres."""
    if use := use_by_name(name):
        return use
    if outline is None:
        return SpaceUse.ROOM
    if outline.area < SMALLEST_ROOM:
        return SpaceUse.SERVICE
    # Columns and stubs of wall lengthen an outline without making the room any narrower.
    outline = outline.buffer(_WIDEST_STUB / 2, join_style="mitre").buffer(
        -_WIDEST_STUB / 2, join_style="mitre"
    )
    # The sides of a rectangle with the same area and perimeter, which unrolls a bent corridor.
    mean_side = outline.length / 4
    spread = math.sqrt(max(0, mean_side**2 - outline.area))
    length, width = mean_side + spread, mean_side - spread
    is_corridor = width <= _WIDEST_CORRIDOR and length >= max(_CORRIDOR_SLENDERNESS * width, 10)
    return SpaceUse.CIRCULATION if is_corridor else SpaceUse.ROOM


def use_by_name(name: str) -> SpaceUse | None:
    """None when the name holds no word that tells."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c)
    )
    words = re.sub(r"[\W\d_]+", " ", letters)
    return next((use for use, pattern in _PATTERNS if pattern.search(words)), None)


def _pattern(word: str) -> str:
    if not word.isascii():
        return word
    start, end = (
        "" if letter == "*" else edge for letter, edge in [(word[0], "(?<![a-z])"), (word[-1], "(?![a-z])")]
    )
    return start + word.strip("*").replace("_", " ") + end


_PATTERNS = [(use, re.compile("|".join(map(_pattern, words.split())))) for use, words in _WORDS]
