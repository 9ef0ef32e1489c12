"""Findings worded for the pages that have a control for each setting.

Only a message whose remedy is done in another way there is listed. `PlainWords` gives all others their labels.
"""

from sinkbook.core.declaration import RARE
from sinkbook.core.language import N_, Text, _
from sinkbook.web.tables import SPECS

_LABELS = {column.name: column.label for key, spec in SPECS.items() if key == spec.name for column in spec.columns}
LAYOUT = _("Layout of the sheets")
#: By the words with which the reader's own message starts. Each may use that message's fields.
_SETTLED_BY_A_CONTROL = {
    "A slope may be": N_("A slope may be in degrees or in percent. Choose this column's unit from its list."),
    "It is not clear which sheet": N_("It is not clear which sheet holds this table: {names}. Choose the sheet."),
    "More than one column could be {name}: {headers}. If each is a stem": N_(
        "More than one column could be “{name}”: {headers}. If each is a stem of the tree, list them all under "
        "“{layout}”. If not, choose it from the right one's list."
    ),
    "The columns {headers} may be the stems": N_(
        "The columns {headers} may be the stems of one tree, or one stem measured more than once. If each stem has a "
        "column, list them all under “{layout}”. If each census has one, choose the diameter from this census's list."
    ),
    "The columns {headers} are of different": N_(
        "The columns {headers} are of different censuses. Give the year to read under “{layout}”."
    ),
    "Several sheets hold trees": N_(
        "Several sheets hold trees: {names}. List all the sheets of this monitoring under “{layout}”."
    ),
    "These sheets hold trees, and do not": N_(
        "These sheets hold trees, and do not say of which plot: {names}. If each sheet's name is its plot, say so "
        "under “{layout}”."
    ),
    "This sheet lists plots or trees": N_(
        "This sheet lists plots or trees, so this area may be the plot's. If it is the stratum's, choose its unit."
    ),
    "Each stem has a column, but": N_(
        "Each stem has a column, but the headers do not say whether they hold diameters or girths. Choose the first "
        "one's unit from its list, after choosing that it holds the diameter."
    ),
    "More than one column could be": N_(
        "More than one column could be “{name}”: {headers}. Choose it from the right one's list."
    ),
    "No column holds the diameter": N_("No column holds the diameter. Choose it from the right one's list."),
    "No column is": N_(
        "No column was read as “{label}”. Choose it from the right one's list, "
        "or give one value for all rows under “{rare}”."
    ),
    "No header names": N_("No header was understood. Choose what each column holds from its list."),
    "No row has": N_("No row has “{value}” here. The column holds: {values}. Correct the row filter under “{rare}”."),
    "The brackets in this header": N_(
        "The unit in this header is not known, so {unit} was assumed. Choose the column's unit from its list."
    ),
    "The header says %": N_(
        "The header says %, but {value} may mean {value}% or {percent}%. If it is {value}%, choose % as the "
        "column's unit. If not, write {percent} in a cell with no percent format."
    ),
    "This cell is blank. Fill it in, or": N_(
        "This cell is blank. Fill it in. If a blank repeats the value above, use “Fill down” under “{rare}”."
    ),
    "This column was not read": N_(
        "This column was not read. If it is “{label}”, choose that from its list. If not, save the columns as they are."
    ),
    "{name} was read from this column": N_(
        "“{name}” was read from this column, and not from {others}. If that is right, save the columns as they are."
    ),
    "Plot {plot} has rows from more than one place": N_(
        "Plot {plot} has rows from more than one place ({values}), which would be added together. Give each plot "
        "a name of its own. If they are one plot, tick “Ignore this column”."
    ),
    "Plot {plot} has rows of more than one census": N_(
        "Plot {plot} has rows of more than one census ({values}), which would be added together. Choose one with "
        "the row filter under “{rare}”. If they are one census, tick “Ignore this column”."
    ),
    "Several repeats of this form": N_(
        "Several repeats of this form hold trees: {names}. If all were counted on the whole plot, or give their own"
        " subplot's area, list them as the sheets under “{layout}”."
    ),
    "The columns {headers} look like the stems": N_(
        "The columns {headers} look like the stems of one tree. If each stem has a column, list them all under "
        "“{layout}”."
    ),
    "The column “{header}” was not read, and its small": N_(
        "The column “{header}” was not read, and its small whole numbers may count stems. If they do, name it as "
        "the column of counts under “{layout}”. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and its codes": N_(
        "The column “{header}” was not read, and its codes ({codes}) may tell dead trees from live ones. If they "
        "do, choose the status from its list, and say what each code means under “{rare}”. If not, tick “Ignore "
        "this column”."
    ),
    "If this is their status": N_(
        "If this is their status, choose that from its list, and say what any word of your own means under “{rare}”."
    ),
    "The sheet “{name}” was not read": N_(
        "A sheet was not read that looks like more rows of the table on “{used}”. If they belong to it, list all "
        "its sheets under “{layout}”."
    ),
    "The column “{header}” was not read, and it may give the size": N_(
        "The column “{header}” was not read, and it may give the size of the plots. If it does, choose the plot "
        "area from its list. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it may be a second area": N_(
        "The column “{header}” was not read, and it may be a second area of the strata. If it is the area that is "
        "planted, choose the area from its list. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it may give the slope": N_(
        "The column “{header}” was not read, and it may give the slope of the plots. If they were laid out along "
        "the slope, choose the slope and its unit from its lists. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it may say when": N_(
        "The column “{header}” was not read, and it may say when the strata were planted. If it does, give whole "
        "dates there, and choose the planting date from its list. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it looks like a second diam": N_(
        "The column “{header}” was not read, and it looks like a second diameter beside “{used}”. If it is this "
        "monitoring's diameter, choose that from its list. If it holds further stems, list both columns under "
        "“{layout}”. If it is another census, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it looks like tree heights": N_(
        "The column “{header}” was not read, and it looks like tree heights. If it is this monitoring's total "
        "height, choose that from its list. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it looks like further stems": N_(
        "The column “{header}” was not read, and it looks like further stems of the trees under “{used}”. If each "
        "stem has a column, list them all under “{layout}”. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read, and it holds species": N_(
        "The column “{header}” was not read, and it holds species names ({names}). If these are the species, choose"
        " that from its list. If not, tick “Ignore this column”."
    ),
    "The column “{header}” was not read. By it, plot": N_(
        "The column “{header}” was not read. By it, plot {plot} has rows from more than one place ({values}), which"
        " are added together. If each is a plot of its own, name this column under “{layout}”. If not, tick “Ignore"
        " this column”."
    ),
    "“{value}” can be read in more": N_(
        "“{value}” could be more than one date. Choose the order of day, month and year under “{rare}”."
    ),
    "“{value}” is none of": N_(
        "“{value}” is none of: {choices}. Correct the cell, or say what it means in “Words” under “{rare}”."
    ),
    "Correct it, or if it stands for a blank": N_("Correct it, or leave the cell blank if nothing was measured."),
    "There are more cells than the header's": N_(
        "There are more cells than the header's {width} in these rows: {rows}. A decimal comma may have split a "
        "number in two. Join the two cells, or type each value under its header and empty the last cell."
    ),
    "project.toml names the header": N_("The file no longer has the header “{name}”. Check the columns, and save."),
}
#: The same for messages whose remedy is written in the syntax of the project's file, or of a command.
_SETTLED_IN_A_FORM = {
    "{value} is not a number. Write one with a decimal point and no": N_("{value} is not a number. Type one."),
    "{value} is not a whole number. Write one with no": N_("{value} is not a whole number. Type one."),
    "{value} should be ": N_("{value} is not the kind of value that belongs here. Give it again in the form."),
    "{value} is neither true": N_("{value} is not the kind of value that belongs here. Give it again in the form."),
    "{value} is not one of the choices": N_("{value} is not one of the choices. Choose one from the list."),
    'No published default is named "{name}". Give': N_(
        "This is not a published value that Sinkbook has. Type one, or choose from the list."
    ),
    "{name} has no equation. Give": N_(
        "“{species}” has no equation. Under “Tree species”, give one for it, or for all other species. {hint}"
    ),
    "The test needs {least} trees": N_(
        "The test needs {least} trees with {columns}, and there are {count}. Choose their columns above, and give a "
        "wood density if the file has none."
    ),
}


def _wording(message: Text, listed: dict[str, str]) -> str | None:
    return next((words for start, words in listed.items() if message.message.startswith(start)), None)


def has_a_control(message: Text) -> bool:
    return _wording(message, _SETTLED_BY_A_CONTROL) is not None or "table's settings" in message.message


def beside_controls(message: Text) -> Text:
    fields = {key: beside_controls(one) if isinstance(one, Text) else one for key, one in message.fields.items()}
    if in_a_form := _wording(message, _SETTLED_IN_A_FORM):
        return Text(in_a_form, **{"species": fields.get("name")} | fields)
    if (wording := _wording(message, _SETTLED_BY_A_CONTROL)) is None:
        return Text(message.message, **fields)
    if "{name}" in wording and "header “{name}”" not in wording:
        fields["name"] = _LABELS.get(str(fields["name"]), fields["name"])
    if message.fields.get("name") == "status" and isinstance(listed := fields.get("choices"), tuple):
        # The field sheet's words, which are read back in either language.
        fields["choices"] = list(map(Text, listed))
    return Text(wording, **fields, rare=RARE.title, layout=LAYOUT)
