"""A file as it was downloaded, made into one of a workbook's inputs. `plan.plan_import` is the way in."""
