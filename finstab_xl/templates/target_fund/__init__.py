"""target_fund.xlsx"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.target_fund import calibration
from finstab_xl.templates.target_fund.inputs import banks_sheet, inputs_sheet
from finstab_xl.templates.target_fund.losses import bank_losses_sheet, closed_form_sheet
from finstab_xl.templates.target_fund.path import path_sheet
from finstab_xl.templates.target_fund.states import state_inputs_sheet
from finstab_xl.templates.target_fund.workings import workings_sheet


def _about() -> Sheet:
    return parts.about(
        "target_fund",
        "How large must a deposit insurance fund be to cover its losses with a chosen confidence, and what premium "
        "gets it there? This workbook calibrates correlation, failure rates and recoveries, simulates credit, "
        "liquidity and systemic bank failures, and projects the fund. Its sheets follow the study's appendices.",
        [
            "On Banks, paste your banks over the invented ones. Use one unit for all amounts.",
            "On Inputs, pick a state and a horizon, or type your own PD and correlation. Enter today's fund. "
            "Read the Checks and the Figures in use.",
            "Press Run Monte Carlo on the FinStab tab or menu. It writes Results, Table 7, Sensitivity and Tail banks.",
            "On Fund path, set the premium and see when the fund reaches its target.",
            "To calibrate on your own data, fill in the sheets lettered B to G: share returns, macroeconomic series, "
            "failure rates and past closures. Then set Figures of the states to calibrated on Inputs. "
            "Loss history gives a second opinion, from your past losses.",
        ],
        "O'Keefe and Ufier (2016), World Bank study of the target deposit insurance fund for Nigeria.",
        [
            "The banks are invented, because the study's bank returns are unpublished. "
            "So the targets differ from its Table 7, which is shown beside them.",
            "Importance sampling replaces the study's 50,000 plain draws, which leave only 15 in the tail. "
            "Set sampling to plain to follow the study. All cases share their draws.",
            "Equations 7D to 10D and 11G are printed with a sign reversed. "
            "Cash is recovered in full, as in Table 1G, though equation 9G leaves it out.",
            "Added: Firth's correction for the logit, a Student t copula (copula_df on Inputs), each bank's share "
            "of the tail, the chance that today's fund runs out, and the path to the target.",
        ],
    )


def _appendix(sheet: Sheet) -> str:
    """The letter that starts a sheet's name. A sheet without one follows the appendices."""
    first_word = sheet.name.split()[0]
    return first_word if len(first_word) == 1 else "Z"


def sheets() -> list[Sheet]:
    banks, workings = banks_sheet(), workings_sheet()
    inputs = [_about(), inputs_sheet(banks.names["banks"]), banks, state_inputs_sheet()]
    appendices = [*calibration.sheets(), closed_form_sheet(workings), bank_losses_sheet(workings)]
    appendices.sort(key=_appendix)
    *results, record = parts.example_run("target_fund", inputs)
    return [*inputs, *appendices, *results, path_sheet(workings), record, workings]
