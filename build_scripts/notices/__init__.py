"""THIRD-PARTY-NOTICES.txt: whose work the frozen app carries, and on what terms."""
