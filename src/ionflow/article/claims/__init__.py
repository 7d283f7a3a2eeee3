"""The article's checkable statements, each as a number computed from the workflow's data."""

from ionflow.article.claims import diode, gramicidin, validation

CLAIMS = (*validation.CLAIMS, *gramicidin.CLAIMS, *diode.CLAIMS)
