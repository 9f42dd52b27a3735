"""POST /api/v1/heat-flow: a pipe or wall, bare or in layers."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import heat_flow
from app.sizing.section.summary import NoticeSummary, summarise_notices
from app.web.choices import current_catalog
from app.web.visit import CurrentVisit

router = APIRouter()


class LayerResponse(BaseModel):
    thickness_mm: float
    inner_c: float
    outer_c: float
    conductivity_w_mk: float = Field(description="The mean over the layer, with surcharges.")


class HeatFlowResponse(BaseModel):
    """Heat flow is positive from the medium outwards."""

    heat_flow_w_m: float | None = Field(None, description="For a pipe.")
    heat_flow_w_m2: float | None = Field(None, description="For a wall.")
    surface_c: float
    h_w_m2k: float
    dew_point_c: float | None = Field(None, description="Where a humidity is given.")
    layers: list[LayerResponse]
    notices: list[NoticeSummary]


@router.post("/heat-flow", summary="Heat flow by VDI 2055", response_model_exclude_none=True)
def calculate(visit: CurrentVisit, body: HeatCase) -> HeatFlowResponse:
    result = heat_flow(body, current_catalog(visit))
    flow = round(result.flow, 3)
    return HeatFlowResponse(
        heat_flow_w_m=flow if body.geometry == "pipe" else None,
        heat_flow_w_m2=flow if body.geometry == "wall" else None,
        surface_c=round(result.surface_c, 3),
        h_w_m2k=round(result.h.total, 3),
        dew_point_c=None if result.dew_point_c is None else round(result.dew_point_c, 2),
        layers=[
            LayerResponse(
                thickness_mm=layer.layer.thickness_mm,
                inner_c=round(layer.inner_c, 3),
                outer_c=round(layer.outer_c, 3),
                conductivity_w_mk=round(layer.conductivity_w_mk, 6),
            )
            for layer in result.layers
        ],
        notices=summarise_notices(result.notices),
    )
