"""One Word report from the last runs of several workbooks. `compose` puts it together."""
