"""The dashboard. Start it with `blendcore app` or `streamlit run app.py`.

Streamlit imports this file once, to find the server, and then runs it to draw each page.
"""

import streamlit as st

from blendcore.dashboard import navigation, server

if __name__ == "__main__":
    navigation.route()
else:
    app = st.App(__file__, **server.parts())
